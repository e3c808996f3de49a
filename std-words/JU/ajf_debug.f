\ Shows where the input has got to, for error messages.

anew TASK-AJF_DEBUG ( -- ) \ Marks this file.
: WORD.DUMP ( -- ) here $type space ; \ Print what WORD read last.
: TIB.DUMP ( -- ) >newline source type cr ; \ Print the input line.
