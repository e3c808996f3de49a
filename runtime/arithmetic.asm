\ Multiplication and division, which the 68000 has only for 16 bits.
\ Each heading gives the registers of the arguments and results, deepest item first.

ASM multiply ( d0 d1 -- d0 )
    move.l  d0,d2
    swap    d2
    tst.w   d2
    beq     1$
    mulu    d1,d2
1$: swap    d1
    tst.w   d1
    beq     2$
    movea.w d1,a0
    exg     d2,a0
    mulu    d0,d2
    add.w   a0,d2
2$: swap    d1
    mulu    d1,d0
    swap    d0
    add.w   d2,d0
    swap    d0
END-CODE

ASM multiply_double ( d0 d1 -- d0 d1 )
    move.l  d0,d2
    move.l  d1,d3
    swap    d2
    swap    d3
    move.w  d2,d4
    mulu    d1,d2           the two middle products
    mulu    d0,d1
    exg     d0,d1
    mulu    d3,d1
    mulu    d4,d3           the high product
    add.l   d1,d2
    moveq   #0,d1
    addx.w  d1,d1
    swap    d1
    swap    d2
    move.w  d2,d1
    clr.w   d2
    add.l   d2,d0
    addx.l  d3,d1
END-CODE

\ Rounds toward zero. A zero divisor gives two zeros.
ASM divide ( d0 d1 -- d1 d0 )
    tst.l   d1
    bgt     divide_by_positive
    beq     1$
    neg.l   d1
    bsr     divide_by_positive
    neg.l   d0
    rts
1$: moveq   #0,d0
END-CODE

ASM divide_by_positive ( d0 d1 -- d1 d0 )
    tst.l   d0
    bpl     divide_unsigned
    neg.l   d0
    bsr     divide_unsigned
    neg.l   d0
    neg.l   d1
END-CODE

\ The divisor is not zero.
ASM divide_unsigned ( d0 d1 -- d1 d0 )
    cmp.l   #$FFFF,d1
    bhi     divide_by_long
    divu    d1,d0
    bvs     divide_by_word  an overflow leaves d0 as it was
    move.l  d0,d1
    clr.w   d1
    eor.l   d1,d0
    swap    d1
END-CODE

\ The divisor is from 1 to 65535.
ASM divide_by_word ( d0 d1 -- d1 d0 )
    moveq   #0,d2
    swap    d0
    move.w  d0,d2
    divu    d1,d2
    move.w  d2,d0
    swap    d0
    move.w  d0,d2
    divu    d1,d2
    move.w  d2,d0
    swap    d2
    move.w  d2,d1
END-CODE

\ The divisor is above 65535, so the quotient has 16 bits.
ASM divide_by_long ( d0 d1 -- d1 d0 )
    move.l  d1,a0
    moveq   #0,d1
    swap    d0
    move.w  d0,d1
    clr.w   d0
    moveq   #15,d2
1$: add.l   d0,d0
    addx.l  d1,d1
    cmp.l   a0,d1
    bcs     2$
    sub.l   a0,d1
    addq.w  #1,d0
2$: dbra    d2,1$
END-CODE

\ Unsigned, with the low cell in d0. Both results are all ones if the quotient does not fit.
ASM divide_double ( d0 d1 d2 -- d1 d0 )
    cmp.l   d2,d1
    bcc     4$
    tst.l   d1
    bne     5$
    move.l  d2,d1
    bra     divide_unsigned
5$: cmp.l   #$FFFF,d2
    bhi     6$
    swap    d0
    swap    d1
    move.w  d0,d1
    divu    d2,d1
    move.w  d1,d0
    swap    d0
    move.w  d0,d1
    divu    d2,d1
    move.w  d1,d0
    clr.w   d1
    swap    d1
    rts
6$: move.l  d2,a0
    moveq   #31,d2
1$: add.l   d0,d0
    addx.l  d1,d1
    bcs     2$
    cmp.l   a0,d1
    bcs     3$
2$: sub.l   a0,d1
    addq.w  #1,d0
3$: dbra    d2,1$
    rts
4$: moveq   #-1,d0
    moveq   #-1,d1
END-CODE
