\ Hardware sprites.

include? graphics_view_h ji:graphics/view.j
include? graphics_sprite_h ji:graphics/sprite.j
anew TASK-SPRITES ( -- ) \ Marks this file.

: GETSPRITE() ( sprite n | sprite -1 -- n' | -1 ) call graphics_lib GetSprite w->s ; \ Take a sprite by number, or any.
: FREESPRITE() ( n -- ) callvoid graphics_lib FreeSprite ; \ Give a sprite back.
: CHANGESPRITE() ( viewport sprite data -- ) callvoid graphics_lib ChangeSprite ; \ Give a sprite a picture in chip memory.
: MOVESPRITE() ( viewport sprite x y -- ) callvoid graphics_lib MoveSprite ; \ Place a sprite; viewport may be 0.
