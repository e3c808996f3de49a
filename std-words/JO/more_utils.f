\ Another name for JO:utils.

include? task-utils jo:utils
anew TASK-MORE_UTILS ( -- ) \ Marks this file.
