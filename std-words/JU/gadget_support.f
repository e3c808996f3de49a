\ Usual settings for gadgets and their parts. A gadget's imagery, text and special info are left for the caller.

include? task-amiga_graph ju:amiga_graph
anew TASK-GADGET_SUPPORT ( -- ) \ Marks this file.

: ITEXT.SETUP ( 0text intuitext -- ) \ Set up the label of a gadget.
  >r r@ sizeof() IntuiText erase  r@ s! it_IText
  3 r@ s! it_FrontPen  1 r@ s! it_BackPen  2 r@ s! it_LeftEdge  2 r> s! it_TopEdge ;
: OW!++ ( addr x -- addr+2 ) over w! 2+ ; \ Store 16 bits and step past them.
: BOX.SETUP ( width height addr -- ) \ Store the five points that go round a rectangle.
  dup 20 erase  2dup 10 + w!  tuck 14 + w!  2dup 4 + w!  8 + w! ;
: BORDER.SETUP ( width height border -- ) \ Set up a frame for a gadget; bd_XY must point at room for five points.
  >r r@ s@ bd_XY box.setup  -1 r@ s! bd_LeftEdge  -1 r@ s! bd_TopEdge
  1 r@ s! bd_FrontPen  0 r@ s! bd_BackPen  JAM1 r@ s! bd_DrawMode  5 r@ s! bd_Count  0 r> s! bd_NextBorder ;

private
: gadget-setup ( x y width height gadget activation type -- )
  rot >r r@ sizeof() Gadget erase  r@ s! gg_GadgetType  r@ s! gg_Activation  r> .. gg_LeftEdge box! ;
public
: BOOLEAN.SETUP ( x y width height gadget -- ) dup s@ gg_Activation BOOLGADGET gadget-setup ; \ Set up a button; its gg_Activation stays.
: CHECKBOX.SETUP ( x y width height gadget -- ) TOGGLESELECT RELVERIFY or BOOLGADGET gadget-setup ; \ Set up a button that toggles.
: MENUBUTTON.SETUP ( x y width height gadget -- ) GADGIMMEDIATE BOOLGADGET gadget-setup ; \ Set up a button that acts when pressed.
: PROPGADGET.SETUP ( x y width height gadget -- ) TOGGLESELECT RELVERIFY or PROPGADGET gadget-setup ; \ Set up a slider.
: STRINGGADGET.SETUP ( x y width height gadget -- ) RELVERIFY STRGADGET gadget-setup ; \ Set up a text field.
: INTGADGET.SETUP ( x y width height gadget -- ) LONGINT RELVERIFY or STRGADGET gadget-setup ; \ Set up a field for a number.
: PROPINFO.SETUP ( hpot vpot hbody vbody propinfo -- ) \ Set up a knob that moves both ways.
  AUTOKNOB FREEHORIZ or FREEVERT or over s! pi_Flags  .. pi_HorizPot box! ;
: STRINGINFO.SETUP ( buffer size stringinfo -- ) \ Set up the buffer of a text field.
  >r r@ sizeof() StringInfo erase  r@ s! si_MaxChars  r> s! si_Buffer ;

: REFRESHGADGETS() ( gadget window requester -- ) callvoid intuition_lib RefreshGadgets ; \ Draw a gadget and those after it.
: RefreshGList() ( gadget window requester n -- ) callvoid intuition_lib RefreshGList ; \ Draw n gadgets.
: ActivateGadget() ( gadget window requester -- ) callvoid intuition_lib ActivateGadget ; \ Put the cursor in a text field.
: AddGList() ( window gadget position n requester -- position' ) call intuition_lib AddGList w->s ; \ Add n gadgets to a window.
: RemoveGList() ( window gadget n -- position | -1 ) call intuition_lib RemoveGList w->s ; \ Take n gadgets from a window.
: DRAWIMAGE() ( rastport image x y -- ) callvoid intuition_lib DrawImage ; \ Draw an Image.
