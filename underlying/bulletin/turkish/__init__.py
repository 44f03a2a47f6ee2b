"""Turkish for the text that the warehouse holds in English: checks' messages and series' labels.

It is translated when the bulletin is drawn, so past vintages get it too. Text that the catalogues
lack, such as a user's own gate or label, stays as it was written.
"""

from underlying.bulletin.turkish.labels import TurkishResults, label_in_turkish
from underlying.bulletin.turkish.messages import message_in_turkish

__all__ = ["TurkishResults", "label_in_turkish", "message_in_turkish"]
