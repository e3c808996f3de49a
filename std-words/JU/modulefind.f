\ Makes the words of the INCLUDES module known without a GETMODULE in each file.

include? task-strings.f ju:strings.f
anew TASK-MODULEFIND ( -- ) \ Marks this file.
getmodule includes
