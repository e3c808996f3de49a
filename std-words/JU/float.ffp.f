\ Another name for JFLT:float.ffp.

include jflt:float.ffp
