\ Another name for JFLT:float.double.

include jflt:float.double
