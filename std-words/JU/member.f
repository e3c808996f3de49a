\ The name that the manual gives to JF:member.

include jf:member
