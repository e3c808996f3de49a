\ The calls of icon.library that read and write icons. A name is given without `.info`.

anew TASK-ICON-SUPPORT ( -- ) \ Marks this file.

: GetDiskObject() ( 0name -- icon | 0 ) icon? call icon_lib GetDiskObject ; \ Read an icon; opens icon.library if need be.
: PutDiskObject() ( 0name icon -- ok? ) call icon_lib PutDiskObject ; \ Write an icon.
: FreeDiskObject() ( icon -- ) callvoid icon_lib FreeDiskObject ; \ Undo GetDiskObject().
: FindToolType() ( types 0name -- 0value | 0 ) call icon_lib FindToolType ; \ The value of a tool type, among those at do_ToolTypes.
: MatchToolValue() ( 0value 0word -- flag ) call icon_lib MatchToolValue ; \ Non-zero if a value lists the word.
