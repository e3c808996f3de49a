\ JForth's CLONE needs help with method tables. Here they are ordinary data, so nothing is left to do.

anew TASK-CLONE_SUPPORT ( -- ) \ Marks this file.
