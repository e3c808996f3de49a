\ The timers and interrupts of the second CIA chip, through ciab.resource.

include? exec_interrupts_h ji:exec/interrupts.j
include? hardware_intbits_h ji:hardware/intbits.j
include? hardware_cia_h ji:hardware/cia.j
anew TASK-CIAB_RSRC.F ( -- ) \ Marks this file.

variable CIARSRC_LIB ( -- addr ) \ Holds the base of ciab.resource, or 0.
: CIAB? ( -- ) \ Open the resource, or QUIT; it is never closed.
  0" ciab.resource" dup call exec_lib OpenResource  dup ciarsrc_lib !  if drop else report-missing quit then ;
$BFD000 constant CIAB_ABS ( -- addr ) \ The chip's registers.
: CIAB ( -- addr ) ciab_abs ; \ The same as CIAB_ABS.

: AddICRVector() ( bit interrupt -- owner | 0 ) call ciarsrc_lib AddICRVector ; \ Take one of the chip's interrupts, unless it has an owner.
: RemICRVector() ( bit interrupt -- ) callvoid ciarsrc_lib RemICRVector ; \ Undo AddICRVector().
: AbleICR() ( mask -- ) callvoid ciarsrc_lib AbleICR ; \ Enable these interrupts if bit 7 is set, or else disable them.
: SetICR() ( mask -- old ) call ciarsrc_lib SetICR ; \ Cause these interrupts if bit 7 is set, or else clear them.
