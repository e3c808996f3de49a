\ Filled polygons in the current RastPort.

include? task-amiga_graph ju:amiga_graph
include? task-graph_support ju:graph_support
anew TASK-POLYGON ( -- ) \ Marks this file.

100 constant PG_MAX_POINTS ( -- n ) \ The most corners that a polygon can have.
TmpRas PG-TMPRAS ( -- tmpras ) \ The plane in which polygons are filled.
AreaInfo PG-AREAINFO ( -- areainfo ) \ The corners collected so far.
create PG-AREABUFFER ( -- addr ) pg_max_points 2+ 5 * allot align \ The memory of PG-AREAINFO.

: INITAREA() ( areainfo buffer #points -- ) callvoid graphics_lib InitArea ; \ Set up an AreaInfo, with five bytes for each point.
: GR.AREA.TERM ( -- ) \ Undo GR.AREA.INIT.
  current-rastport ?dup if  0 over s! rp_TmpRas  0 swap s! rp_AreaInfo  then
  pg-tmpras s@ tr_RasPtr if callvoid graphics_lib WaitBlit  pg-tmpras .. tr_RasPtr freevar then ;
: GR.AREA.INIT ( -- ) \ Make the current RastPort ready for polygons.
  gr.area.term  pg-areainfo pg-areabuffer pg_max_points 2+ initarea()
  pg-tmpras  memf_chip current-rastport s@ rp_BitMap bitmap>wh rassize() allocblock?  dup sizemem inittmpras()
  pg-tmpras current-rastport s! rp_TmpRas  pg-areainfo current-rastport s! rp_AreaInfo ;
: GR.AREAMOVE ( x y -- ) current-rastport -rot callvoid graphics_lib AreaMove ; \ Start a polygon.
: GR.AREADRAW ( x y -- ) current-rastport -rot callvoid graphics_lib AreaDraw ; \ Add a corner.
: GR.AREAEND ( -- ) current-rastport callvoid graphics_lib AreaEnd ; \ Fill the polygon.
: GR.TRIANGLE ( x1 y1 x2 y2 x3 y3 -- ) gr.areamove gr.areadraw gr.areadraw gr.areaend ; \ Fill a triangle.
