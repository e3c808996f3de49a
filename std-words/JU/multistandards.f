\ The name that the manual gives to JU:multistandard.

include ju:multistandard
