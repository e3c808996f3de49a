\ Moving and filling memory. A count that is not positive does nothing.
\ The routines whose names end in `_bytes` are the small ones; the others go by longs where they can.

ASM copy_bytes ( a0 a1 d0 -- )
    tst.l   d0
    ble     2$
1$: move.b  (a0)+,(a1)+
    subq.l  #1,d0
    bne     1$
2$:
END-CODE

ASM move_bytes ( a0 a1 d0 -- )
    cmp.l   a0,a1
    bls     copy_bytes
    tst.l   d0
    ble     2$
    add.l   d0,a0
    add.l   d0,a1
1$: move.b  -(a0),-(a1)
    subq.l  #1,d0
    bne     1$
2$:
END-CODE

ASM fill_bytes ( a0 d0 d1 -- )
    tst.l   d0
    ble     2$
1$: move.b  d1,(a0)+
    subq.l  #1,d0
    bne     1$
2$:
END-CODE

\ Where the destination starts inside the source, CMOVE must repeat it byte by byte.
ASM copy ( a0 a1 d0 -- )
    move.l  a1,d1
    sub.l   a0,d1
    cmp.l   d0,d1
    bcs     copy_bytes
    bra     copy_apart
END-CODE

ASM copy_apart ( a0 a1 d0 -- )
    moveq   #20,d1
    cmp.l   d1,d0
    blt     copy_bytes
    move.w  a0,d1
    lsr.b   #1,d1
    bcc     1$
    move.b  (a0)+,(a1)+
    subq.l  #1,d0
1$: move.w  a1,d1
    lsr.b   #1,d1
    bcs     4$
    move.l  d0,d1
    lsr.l   #4,d1
2$: move.l  (a0)+,(a1)+
    move.l  (a0)+,(a1)+
    move.l  (a0)+,(a1)+
    move.l  (a0)+,(a1)+
    subq.l  #1,d1
    bne     2$
    moveq   #15,d1
    and.l   d1,d0
    bra     copy_bytes
4$: move.l  d0,d1           one address is odd and the other even
    lsr.l   #2,d1
5$: move.b  (a0)+,(a1)+
    move.b  (a0)+,(a1)+
    move.b  (a0)+,(a1)+
    move.b  (a0)+,(a1)+
    subq.l  #1,d1
    bne     5$
    moveq   #3,d1
    and.l   d1,d0
    bra     copy_bytes
END-CODE

ASM move ( a0 a1 d0 -- )
    move.l  a1,d1
    sub.l   a0,d1
    cmp.l   d0,d1
    bcc     copy_apart
    lsr.b   #1,d1
    bcs     move_bytes
    moveq   #20,d1
    cmp.l   d1,d0
    blt     move_bytes
    add.l   d0,a0
    add.l   d0,a1
    move.w  a0,d1
    lsr.b   #1,d1
    bcc     1$
    move.b  -(a0),-(a1)
    subq.l  #1,d0
1$: move.l  d0,d1
    lsr.l   #3,d1
2$: move.l  -(a0),-(a1)
    move.l  -(a0),-(a1)
    subq.l  #1,d1
    bne     2$
    and.w   #7,d0
    bra     4$
3$: move.b  -(a0),-(a1)
4$: dbra    d0,3$
END-CODE

ASM fill ( a0 d0 d1 -- )
    moveq   #36,d2
    cmp.l   d2,d0
    blt     fill_bytes
    move.w  a0,d2
    lsr.b   #1,d2
    bcc     1$
    move.b  d1,(a0)+
    subq.l  #1,d0
1$: move.b  d1,d2
    lsl.w   #8,d1
    move.b  d2,d1
    move.w  d1,d2
    swap    d1
    move.w  d2,d1
    move.l  d0,d2
    lsr.l   #5,d2
2$: move.l  d1,(a0)+
    move.l  d1,(a0)+
    move.l  d1,(a0)+
    move.l  d1,(a0)+
    move.l  d1,(a0)+
    move.l  d1,(a0)+
    move.l  d1,(a0)+
    move.l  d1,(a0)+
    subq.l  #1,d2
    bne     2$
    moveq   #31,d2
    and.l   d2,d0
    bra     fill_bytes
END-CODE

\ ROLL, given the address of the top item.
ASM roll ( a0 d0 -- )
    tst.l   d0
    ble     2$
    move.l  d0,d1
    lsl.l   #2,d1
    add.l   d1,a0
    move.l  (a0),d1
1$: move.l  -(a0),4(a0)
    subq.l  #1,d0
    bne     1$
    move.l  d1,(a0)
2$:
END-CODE
