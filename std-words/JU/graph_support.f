\ Bitmaps, views, colour tables and fonts.

getmodule includes
include? task-locals ju:locals
include? graphics_text_h ji:graphics/text.j
anew TASK-GRAPH_SUPPORT ( -- ) \ Marks this file.

: RASSIZE() ( width height -- bytes ) swap 15 + 3 -shift -2 and * ; \ The size of a bit plane.
: ALLOCRASTER() ( width height -- plane | 0 ) call graphics_lib AllocRaster ; \ Allocate a bit plane in chip memory.
: FREERASTER() ( plane width height -- ) callvoid graphics_lib FreeRaster ; \ Give a bit plane back.
: INITBITMAP() ( bitmap depth width height -- ) callvoid graphics_lib InitBitMap ; \ Set up a BitMap, without planes.
: INITRASTPORT() ( rastport -- ) callvoid graphics_lib InitRastPort ; \ Set up a RastPort.
: INITTMPRAS() ( tmpras buffer size -- ) callvoid graphics_lib InitTmpRas ; \ Set up the work space for area fills.
: SetRast() ( rastport pen -- ) callvoid graphics_lib SetRast ; \ Fill a whole RastPort.
: BltClear() ( addr n flags -- ) callvoid graphics_lib BltClear ; \ Zero chip memory with the blitter.
: ClipBlit() ( rastport x y rastport' x' y' width height minterm -- ) callvoid graphics_lib ClipBlit ; \ Copy between RastPorts.
: BltBitMap() ( bitmap x y bitmap' x' y' width height minterm mask buffer -- ) callvoid graphics_lib BltBitMap ; \ Copy between bitmaps.
: BltBitMapRastPort() ( bitmap x y rastport x' y' width height minterm -- ) \ Copy from a bitmap to a RastPort.
  callvoid graphics_lib BltBitMapRastPort ;
: BltMaskBitMapRastPort() ( bitmap x y rastport x' y' width height minterm mask -- ) \ Copy to a RastPort through a mask plane.
  callvoid graphics_lib BltMaskBitMapRastPort ;

: INITVIEW() ( view -- ) callvoid graphics_lib InitView ; \ Set up a View.
: INITVPORT() ( viewport -- ) callvoid graphics_lib InitVPort ; \ Set up a ViewPort.
: MAKEVPORT() ( view viewport -- ) callvoid graphics_lib MakeVPort ; \ Make the copper lists of a ViewPort.
: MRGCOP() ( view -- ) callvoid graphics_lib MrgCop ; \ Merge the copper lists of a View.
: LOADVIEW() ( view -- ) callvoid graphics_lib LoadView ; \ Show a View.
: LOADRGB4() ( viewport table n -- ) callvoid graphics_lib LoadRGB4 ; \ Set the first n colours.
: FreeVPortCopLists() ( viewport -- ) callvoid graphics_lib FreeVPortCopLists ; \ Undo MAKEVPORT().
: FreeCprList() ( list -- ) callvoid graphics_lib FreeCprList ; \ Free a list that MRGCOP() made.
: FREE.VIEW ( view -- ) \ Free a View from SCREEN>VIEW, and its copper lists.
  dup .. v_LOFCprList 2 cells cnt>range do i @ if i @ FreeCprList() then cell +loop  freeblock ;
: WaitTOF() ( -- ) callvoid graphics_lib WaitTOF ; \ Wait for the next frame.
: WAIT.FRAMES ( n -- ) 0 do WaitTOF() loop ; \ Wait for n frames.

: BITMAP>WH ( bitmap -- width height ) dup s@ bm_BytesPerRow 8 * swap s@ bm_Rows ; \ The size in pixels.
: BMPLANE[] ( n bitmap -- addr ) .. bm_Planes swap cells + ; \ Holds the address of plane n.
private
: bitmap-depth ( bitmap -- n ) s@ bm_Depth ;
\ A BitMap has room for eight planes; the pointers to any others follow it.
: new-bitmap ( depth width height -- bitmap | 0 )
  { planes width height }  sizeof() BitMap planes 8 - 0 max cells + (allocstruct) dup if
    width 1 rassize() over s! bm_BytesPerRow  height over s! bm_Rows  planes over s! bm_Depth
  then ;
: free-planes ( bitmap n -- )
  0 do i over bmplane[] @ ?dup if over bitmap>wh freeraster() then loop freeblock ;
: allocate-planes ( bitmap | 0 n -- bitmap | 0 )
  over 0= if drop exit then
  0 do
    dup bitmap>wh allocraster()  dup 0= if drop i free-planes 0 return then
    2dup swap bitmap>wh rassize() 1 BltClear()  over i swap bmplane[] !
  loop ;
public
: ALLOC.BITMAP ( depth width height -- bitmap | 0 ) 2 pick >r new-bitmap r> allocate-planes ; \ Allocate a cleared bitmap.
: FREE.BITMAP ( bitmap -- ) dup bitmap-depth free-planes ; \ Undo ALLOC.BITMAP.
: ALLOC.SHADOW ( depth width height -- bitmap | 0 ) \ Allocate a bitmap whose planes are all the same one.
  new-bitmap 1 allocate-planes  dup if dup bitmap-depth 1 do 0 over bmplane[] @ over i swap bmplane[] ! loop then ;
: FREE.SHADOW ( bitmap -- ) 1 free-planes ; \ Undo ALLOC.SHADOW.
: CLEAR.BITPLANE ( n bitmap -- ) tuck bmplane[] @ swap bitmap>wh rassize() 1 BltClear() ; \ Zero one plane.
: CLEAR.BITMAP ( bitmap -- ) dup bitmap-depth 0 do i over clear.bitplane loop drop ; \ Zero every plane.
: BITMAPS= ( bitmap1 bitmap2 -- flag ) \ True if two bitmaps have the same size and depth.
  over bitmap-depth over bitmap-depth = >r  bitmap>wh rot bitmap>wh d= r> and ;

private
\ The pointers to a bitmap's planes, as a block of memory.
: plane-table ( bitmap -- addr bytes ) dup .. bm_Planes swap bitmap-depth cells ;
create held-planes ( -- addr ) 32 cells allot
public
: COPY.PLANES ( from to -- ) over bitmap-depth over s! bm_Depth  >r plane-table r> .. bm_Planes swap move ; \ Make a bitmap share the planes of another.
: SWAP.PLANES ( bitmap1 bitmap2 -- ) \ Exchange the planes of two bitmaps, as many as both have.
  plane-table rot plane-table rot min 32 cells min { one other span }
  one held-planes span move  other one span move  held-planes other span move ;
: ROTATE.PLANES ( bitmap -- ) \ Move each plane down by one, and the first to the end.
  plane-table cell- { planes span }
  planes @  planes cell+ planes span move  planes span + ! ;

: ALLOC.RASTPORT ( -- rastport | 0 ) allocstruct RastPort dup if dup initrastport() then ; \ Allocate a RastPort; FREEBLOCK frees it.
: LINK.BM>RP ( bitmap rastport -- ) s! rp_BitMap ; \ Make a RastPort draw into a bitmap.
: REMAKE.SCREEN ( screen -- ) callvoid intuition_lib MakeScreen  callvoid intuition_lib RethinkDisplay ; \ Show changes to a screen's bitmap or modes.
: SWITCH.SCREEN ( rastport screen -- ) tuck .. sc_BitMap swap s@ rp_BitMap swap.planes remake.screen ; \ Show the planes of a RastPort, which gets the screen's.

16 constant MAX_RGB_SCALAR ( -- n ) \ The scale that leaves a colour as it is.
: PACK.RGB ( r g b -- colour ) 15 and swap 15 and 4 +shift or swap 15 and 8 +shift or ; \ Make a 12-bit colour.
: UNPACK.RGB ( colour -- r g b ) dup 8 -shift 15 and swap dup 4 -shift 15 and swap 15 and ; \ Split a 12-bit colour.
: CTABLE>RGB ( n table -- r g b ) swap 2* + w@ unpack.rgb ; \ Fetch a colour from a table.
: RGB>CTABLE ( r g b n table -- ) swap 2* + >r pack.rgb r> w! ; \ Store a colour in a table.
: SCALE.COLOR ( level scale -- level' ) * max_rgb_scalar / ; \ Dim one part of a colour, in sixteenths.
: SCALE.RGB ( r g b scale -- r' g' b' ) >r rot r@ scale.color rot r@ scale.color rot r> scale.color ; \ Dim a colour.
private
: dim-colour ( colour scale -- colour' )
  { colour scale }  0  12 0 do colour i 4 @bits scale scale.color i 4 !bits 4 +loop ;
public
: SCALE.CTABLE ( from to n scale -- ) \ Copy n colours, dimmed.
  { from to many scale }  from to many 2* move
  to many 2* cnt>range do i w@ scale dim-colour i w! 2 +loop ;

: OPENFONT() ( textattr -- font | 0 ) call graphics_lib OpenFont ; \ Open a font that is in memory.
: OPENDISKFONT() ( textattr -- font | 0 ) call diskfont_lib OpenDiskFont ; \ Open a font, from disk if need be.
: CLOSEFONT() ( font -- ) callvoid graphics_lib CloseFont ; \ Close a font.
: SETFONT() ( rastport font -- ) callvoid graphics_lib SetFont ; \ Choose the font of a RastPort.
private
TextAttr wanted-font ( -- textattr )
public
: GET.FONT ( 0name height -- font | 0 ) \ Open a font by name; diskfont.library must be open.
  wanted-font s! ta_YSize  wanted-font s! ta_Name  wanted-font opendiskfont() ;
