"""The `[trend]` section of settings.toml."""

from pydantic import BaseModel, ConfigDict, Field


class Sampling(BaseModel):
    """How long the MCT's Gibbs sampler runs."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    chains: int = Field(default=3, ge=2, le=16, description="The MCT's independent chains.")
    burn_in: int = Field(default=150, ge=0, description="The draws that each chain discards first.")
    draws: int = Field(default=350, ge=20, description="The draws that each chain then keeps.")
    extensions: int = Field(
        default=3,
        ge=0,
        description="How many more times the chains may make that many draws, while they disagree.",
    )
    seed: int = Field(default=0, ge=0, description="The seed of the random numbers.")
