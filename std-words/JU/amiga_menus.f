\ EZMenu: text menus in which each item has a word to run.

include? task-locals ju:locals
include? task-amiga_graph ju:amiga_graph
anew TASK-AMIGA_MENUS ( -- ) \ Marks this file.

variable MENU-DEFLEFT ( -- addr ) \ Holds the left edge of the first menu.
variable MENU-DEFTOP ( -- addr ) \ Holds the top edge of a menu.
variable MENU-DEFWIDTH ( -- addr ) \ Holds the width of a menu's title.
variable MENUITEM-DEFLEFT ( -- addr ) \ Holds the left edge of an item.
variable MENUITEM-DEFTOP ( -- addr ) \ Holds the top edge of the first item.
variable MENUITEM-DEFWIDTH ( -- addr ) \ Holds the width of an item.
variable INTUITEXT-DEFLEFT ( -- addr ) \ Holds the left edge of an item's text.
10 menu-defleft !  100 menu-defwidth !  10 menuitem-defleft !  200 menuitem-defwidth !  CHECKWIDTH intuitext-defleft !

private
10 constant menu-line-height ( -- n )
: menu-font-name ( -- 0name ) 0" topaz.font" ;
public
TextAttr TATopaz8 ( -- textattr ) \ The font of menu items, which fits their height.
menu-font-name TATopaz8 s! ta_Name  8 TATopaz8 s! ta_YSize

: MENUNUM() ( code -- menu# ) 31 and ; \ The menu in a menu number.
: ITEMNUM() ( code -- item# ) 5 -shift 63 and ; \ The item in a menu number.
: SUBNUM() ( code -- subitem# ) 11 -shift 31 and ; \ The subitem in a menu number.
: MENU.MIS># ( menu# item# subitem# -- code ) 31 and 6 +shift swap 63 and or 5 +shift swap 31 and or ; \ Make a menu number.

: SetMenuStrip() ( window menu -- ) callvoid intuition_lib SetMenuStrip ; \ Give a window its menus.
: ClearMenuStrip() ( window -- ) callvoid intuition_lib ClearMenuStrip ; \ Take a window's menus away.
: OnMenu() ( window code -- ) callvoid intuition_lib OnMenu ; \ Enable a menu or item.
: OffMenu() ( window code -- ) callvoid intuition_lib OffMenu ; \ Disable a menu or item.
: ItemAddress() ( menu code -- item ) call intuition_lib ItemAddress ; \ The item that a menu number stands for.

: INTUITEXT.SETUP ( intuitext -- ) \ Set up an item's text, as yet empty.
  >r r@ sizeof() IntuiText erase  1 r@ s! it_BackPen  JAM2 r@ s! it_DrawMode
  intuitext-defleft @ r@ s! it_LeftEdge  1 r@ s! it_TopEdge  TATopaz8 r@ s! it_ITextFont  0" " r> s! it_IText ;
: MENUITEM.SETUP ( item# item -- ) \ Set up an enabled text item at its place in the menu.
  >r r@ sizeof() MenuItem erase
  menuitem-defleft @ swap menu-line-height * menuitem-deftop @ +  menuitem-defwidth @ menu-line-height r@ .. mi_LeftEdge box!
  [ ITEMTEXT ITEMENABLED or HIGHCOMP or ] literal r> s! mi_Flags ;
: MENU.SETUP ( 0name menu# menu -- ) \ Set up an enabled menu at its place in the strip; its items stay.
  >r menu-defwidth @ * menu-defleft @ +  menu-deftop @  menu-defwidth @ menu-line-height r@ .. mu_LeftEdge box!
  r@ s! mu_MenuName  0 r@ s! mu_NextMenu  MENUENABLED r> s! mu_Flags ;

: MENU.NTH ( n menu -- menu' | 0 ) swap 0 do dup if s@ mu_NextMenu then loop ; \ Menu n of a strip.
: MENU.LINKTO ( menu next -- ) swap s! mu_NextMenu ; \ Make one menu follow another.
: MENU.LINKINTO ( menu new -- ) over s@ mu_NextMenu over s! mu_NextMenu menu.linkto ; \ Insert a menu behind another.
: MENU.UNLINKFROM ( old before -- ) over s@ mu_NextMenu menu.linkto  0 menu.linkto ; \ Take a menu out from behind another.

:struct EZMENU ( "name" -- ) \ Define a Menu that also knows its texts and words.
struct Menu ezm_menu ( -- offset ) \ Member: Intuition's Menu.
rptr ezm_intuitexts ( -- offset ) \ Member: the texts of the items.
rptr ezm_cfas ( -- offset ) \ Member: the words of the items.
short ezm_many ( -- offset ) \ Member: how many items there are.
  ;struct
:struct EZMENUITEM ( "name" -- ) \ Define a MenuItem that also knows the EZMENU of its subitems.
struct MenuItem ezi_MenuItem ( -- offset ) \ Member: Intuition's MenuItem.
aptr ezi_SubMenu ( -- offset ) \ Member: the EZMENU of the subitems, or 0.
  ;struct
variable EZMENU-LASTITEM ( -- addr ) \ Holds the number of the item that EZMENU.EXEC ran last.
variable EZMENU-LASTSUBITEM ( -- addr ) \ Holds the number of the subitem that EZMENU.EXEC ran last.

: EZMENU.ITEM[] ( item# ezmenu -- item ) s@ mu_FirstItem swap sizeof() ezmenuitem * + ; \ The MenuItem of an item.
: EZMENU.TEXT[] ( item# ezmenu -- intuitext ) s@ ezm_intuitexts swap sizeof() IntuiText * + ; \ The IntuiText of an item.
: EZMENU.CFA[] ( item# ezmenu -- addr ) s@ ezm_cfas swap cells + ; \ Holds the word that an item runs.

: EZMENU.FREE ( ezmenu -- ) dup .. mu_FirstItem freevar  0 swap s! ezm_many ; \ Give back the memory of the items.
\ One block holds the items, then their texts, then their words.
: EZMENU.ALLOC? ( #items ezmenu -- items | 0 ) \ Allocate the items of a menu, in place of any that it had.
  { many owner }  owner ezmenu.free
  memf_clear many [ sizeof() ezmenuitem sizeof() IntuiText + cell+ ] literal * allocblock dup if
    dup owner s! mu_FirstItem  many owner s! ezm_many
    many owner ezmenu.item[] owner s! ezm_intuitexts  many owner ezmenu.text[] owner s! ezm_cfas
    many 0 do ['] noop i owner ezmenu.cfa[] ! loop
  then ;
: EZMENU.ALLOC ( #items ezmenu -- ) ezmenu.alloc? check-allocated drop ; \ Like EZMENU.ALLOC?, but quits for lack of memory.

: EZSUBMENU.SETUP ( ezmenu -- ) \ Set up and link the items, which is all that a submenu needs.
  { owner }  0  0 owner s@ ezm_many 1- -do
    i 0< ?leave  i owner ezmenu.item[] >r
    i r@ menuitem.setup  r@ s! mi_NextItem
    i owner ezmenu.text[] dup intuitext.setup r@ s! mi_ItemFill  r>
  1 -loop drop ;
: EZMENU.SETUP ( 0name menu# ezmenu -- ) dup ezsubmenu.setup menu.setup ; \ Set up a menu and its items.
: EZMENU.TEXT! ( 0text item# ezmenu -- ) ezmenu.text[] s! it_IText ; \ Give an item its text, which is not copied.
private
: flagged-item ( item# ezmenu flags -- item ) >r ezmenu.item[]  dup s@ mi_Flags r> or over s! mi_Flags ;
public
: EZMENU.SET.FLAG ( flags item# ezmenu -- ) rot flagged-item drop ; \ Add to an item's flags.
: EZMENU.COMMSEQ! ( char item# ezmenu -- ) COMMSEQ flagged-item s! mi_Command ; \ Give an item a key to press with right Amiga.
: EZMENU.EXCLUDE! ( mask item# ezmenu -- ) \ Give an item a check mark that clears those of the items in the mask.
  CHECKIT flagged-item s! mi_MutualExclude ;
: EZMENU.SUBMENU! ( submenu item# ezmenu -- ) \ Hang the items of another EZMENU on an item.
  ezmenu.item[] 2dup s! ezi_SubMenu  swap s@ mu_FirstItem swap s! mi_SubItem ;
: EZMENU.SETITEM ( 0text xt char|0 item# ezmenu -- ) \ Give an item its text, its word and perhaps a key.
  { item# owner }  ?dup if item# owner ezmenu.commseq! then  item# owner ezmenu.cfa[] !  item# owner ezmenu.text! ;

private
: run-menu-item ( item# ezmenu -- ) 2dup s@ ezm_many u< if ezmenu.cfa[] @execute else 2drop then ;
public
: EZMENU.EXEC ( code strip -- ) \ Run the word of the item or subitem that was picked, if any.
  { pick# strip | owner }  pick# menunum() strip menu.nth -> owner
  owner 0= ?exit  pick# itemnum() owner s@ ezm_many >= ?exit
  pick# itemnum() ezmenu-lastitem !  pick# subnum() ezmenu-lastsubitem !
  pick# itemnum() owner ezmenu.item[] s@ ezi_SubMenu
  ?dup if pick# subnum() swap else pick# itemnum() owner then run-menu-item ;
