\ Reading the condition codes on any processor.

anew TASK-GETCC ( -- ) \ Marks this file.
\ In machine code, so that nothing comes between the caller's last instruction and the reading.
asm GETCC ( -- flags ) \ The condition codes that the machine code before it left.
    movem.l tos,-(dsp)
    movem.l dsp,-(rp)
    movea.l 4.w,a6
    jsr     -528(a6)
    movea.l (rp)+,dsp
    moveq   #31,tos
    and.w   d0,tos
end-code
