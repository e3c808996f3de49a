\ The name that the manual gives to JF:c_struct.

include jf:c_struct
