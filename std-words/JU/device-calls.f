\ Calls that go straight to the device of a request.

anew TASK-DEVICE-CALLS ( -- ) \ Marks this file.

asm BEGINIO() ( request -- x ) \ Start a request with its flags as they are; the result means nothing.
  move.l  dsp,-(rp)
  move.l  tos,a1
  move.l  20(a1),a6
  jsr     -30(a6)
  move.l  (rp)+,dsp
  move.l  d0,tos
  end-code
: ABORTIO() ( request -- x ) call exec_lib AbortIO ; \ Ask for a request to be stopped; the result means nothing.
