\ A question that can only be answered by going on or giving up.

: Y/Q ( -- ) y/n 0= if quit then ; \ Ask as Y/N does, and QUIT unless the answer is yes.
