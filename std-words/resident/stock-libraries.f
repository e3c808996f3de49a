\ The libraries that JForth knows from the start: a base, a name, an opener and a closer for each.

: EXEC_NAME ( -- 0name ) 0" exec.library" ; \ The name of exec.library.
: EXEC? ( -- ) ; \ Does nothing: exec.library is always open.
: -EXEC ( -- ) ; \ Does nothing: exec.library stays open.
: DOS_NAME ( -- 0name ) 0" dos.library" ; \ The name of dos.library.
: DOS? ( -- ) ; \ Does nothing: dos.library is always open.
: -DOS ( -- ) ; \ Does nothing: dos.library stays open.
variable CONSOLE_LIB ( -- addr ) \ Holds the base of console.device, once the program has put it there.
variable POTGO_LIB ( -- addr ) \ Holds the base of potgo.resource, once the program has put it there.
variable TIMER_LIB ( -- addr ) \ Holds the base of timer.device, once the program has put it there.

variable ASL_LIB ( -- addr ) \ Holds the base of asl.library, or 0.
: ASL_NAME ( -- 0name ) 0" asl.library" ; \ The name of asl.library.
: ASL? ( -- ) asl_name asl_lib lib? ; \ Open asl.library unless it is open.
: -ASL ( -- ) asl_lib -lib ; \ Close asl.library if it is open.

variable BATTCLOCK_LIB ( -- addr ) \ Holds the base of battclock.library, or 0.
: BATTCLOCK_NAME ( -- 0name ) 0" battclock.library" ; \ The name of battclock.library.
: BATTCLOCK? ( -- ) battclock_name battclock_lib lib? ; \ Open battclock.library unless it is open.
: -BATTCLOCK ( -- ) battclock_lib -lib ; \ Close battclock.library if it is open.

variable BATTMEM_LIB ( -- addr ) \ Holds the base of battmem.library, or 0.
: BATTMEM_NAME ( -- 0name ) 0" battmem.library" ; \ The name of battmem.library.
: BATTMEM? ( -- ) battmem_name battmem_lib lib? ; \ Open battmem.library unless it is open.
: -BATTMEM ( -- ) battmem_lib -lib ; \ Close battmem.library if it is open.

variable CLIST_LIB ( -- addr ) \ Holds the base of clist.library, or 0.
: CLIST_NAME ( -- 0name ) 0" clist.library" ; \ The name of clist.library.
: CLIST? ( -- ) clist_name clist_lib lib? ; \ Open clist.library unless it is open.
: -CLIST ( -- ) clist_lib -lib ; \ Close clist.library if it is open.

variable COMMODITIES_LIB ( -- addr ) \ Holds the base of commodities.library, or 0.
: COMMODITIES_NAME ( -- 0name ) 0" commodities.library" ; \ The name of commodities.library.
: COMMODITIES? ( -- ) commodities_name commodities_lib lib? ; \ Open commodities.library unless it is open.
: -COMMODITIES ( -- ) commodities_lib -lib ; \ Close commodities.library if it is open.

variable CSTRINGS_LIB ( -- addr ) \ Holds the base of cstrings.library, or 0.
: CSTRINGS_NAME ( -- 0name ) 0" cstrings.library" ; \ The name of cstrings.library.
: CSTRINGS? ( -- ) cstrings_name cstrings_lib lib? ; \ Open cstrings.library unless it is open.
: -CSTRINGS ( -- ) cstrings_lib -lib ; \ Close cstrings.library if it is open.

variable DISK_LIB ( -- addr ) \ Holds the base of disk.library, or 0.
: DISK_NAME ( -- 0name ) 0" disk.library" ; \ The name of disk.library.
: DISK? ( -- ) disk_name disk_lib lib? ; \ Open disk.library unless it is open.
: -DISK ( -- ) disk_lib -lib ; \ Close disk.library if it is open.

variable DISKFONT_LIB ( -- addr ) \ Holds the base of diskfont.library, or 0.
: DISKFONT_NAME ( -- 0name ) 0" diskfont.library" ; \ The name of diskfont.library.
: DISKFONT? ( -- ) diskfont_name diskfont_lib lib? ; \ Open diskfont.library unless it is open.
: -DISKFONT ( -- ) diskfont_lib -lib ; \ Close diskfont.library if it is open.

variable EXPANSION_LIB ( -- addr ) \ Holds the base of expansion.library, or 0.
: EXPANSION_NAME ( -- 0name ) 0" expansion.library" ; \ The name of expansion.library.
: EXPANSION? ( -- ) expansion_name expansion_lib lib? ; \ Open expansion.library unless it is open.
: -EXPANSION ( -- ) expansion_lib -lib ; \ Close expansion.library if it is open.

variable GADTOOLS_LIB ( -- addr ) \ Holds the base of gadtools.library, or 0.
: GADTOOLS_NAME ( -- 0name ) 0" gadtools.library" ; \ The name of gadtools.library.
: GADTOOLS? ( -- ) gadtools_name gadtools_lib lib? ; \ Open gadtools.library unless it is open.
: -GADTOOLS ( -- ) gadtools_lib -lib ; \ Close gadtools.library if it is open.

variable GRAPHICS_LIB ( -- addr ) \ Holds the base of graphics.library, or 0.
: GRAPHICS_NAME ( -- 0name ) 0" graphics.library" ; \ The name of graphics.library.
: GRAPHICS? ( -- ) graphics_name graphics_lib lib? ; \ Open graphics.library unless it is open.
: -GRAPHICS ( -- ) graphics_lib -lib ; \ Close graphics.library if it is open.

variable ICON_LIB ( -- addr ) \ Holds the base of icon.library, or 0.
: ICON_NAME ( -- 0name ) 0" icon.library" ; \ The name of icon.library.
: ICON? ( -- ) icon_name icon_lib lib? ; \ Open icon.library unless it is open.
: -ICON ( -- ) icon_lib -lib ; \ Close icon.library if it is open.

variable IFFPARSE_LIB ( -- addr ) \ Holds the base of iffparse.library, or 0.
: IFFPARSE_NAME ( -- 0name ) 0" iffparse.library" ; \ The name of iffparse.library.
: IFFPARSE? ( -- ) iffparse_name iffparse_lib lib? ; \ Open iffparse.library unless it is open.
: -IFFPARSE ( -- ) iffparse_lib -lib ; \ Close iffparse.library if it is open.

variable INPUT_LIB ( -- addr ) \ Holds the base of input.library, or 0.
: INPUT_NAME ( -- 0name ) 0" input.library" ; \ The name of input.library.
: INPUT? ( -- ) input_name input_lib lib? ; \ Open input.library unless it is open.
: -INPUT ( -- ) input_lib -lib ; \ Close input.library if it is open.

variable INTUITION_LIB ( -- addr ) \ Holds the base of intuition.library, or 0.
: INTUITION_NAME ( -- 0name ) 0" intuition.library" ; \ The name of intuition.library.
: INTUITION? ( -- ) intuition_name intuition_lib lib? ; \ Open intuition.library unless it is open.
: -INTUITION ( -- ) intuition_lib -lib ; \ Close intuition.library if it is open.

variable KEYMAP_LIB ( -- addr ) \ Holds the base of keymap.library, or 0.
: KEYMAP_NAME ( -- 0name ) 0" keymap.library" ; \ The name of keymap.library.
: KEYMAP? ( -- ) keymap_name keymap_lib lib? ; \ Open keymap.library unless it is open.
: -KEYMAP ( -- ) keymap_lib -lib ; \ Close keymap.library if it is open.

variable LAYERS_LIB ( -- addr ) \ Holds the base of layers.library, or 0.
: LAYERS_NAME ( -- 0name ) 0" layers.library" ; \ The name of layers.library.
: LAYERS? ( -- ) layers_name layers_lib lib? ; \ Open layers.library unless it is open.
: -LAYERS ( -- ) layers_lib -lib ; \ Close layers.library if it is open.

variable MATHFFP_LIB ( -- addr ) \ Holds the base of mathffp.library, or 0.
: MATHFFP_NAME ( -- 0name ) 0" mathffp.library" ; \ The name of mathffp.library.
: MATHFFP? ( -- ) mathffp_name mathffp_lib lib? ; \ Open mathffp.library unless it is open.
: -MATHFFP ( -- ) mathffp_lib -lib ; \ Close mathffp.library if it is open.

variable MATHIEEEDOUBBAS_LIB ( -- addr ) \ Holds the base of mathieeedoubbas.library, or 0.
: MATHIEEEDOUBBAS_NAME ( -- 0name ) 0" mathieeedoubbas.library" ; \ The name of mathieeedoubbas.library.
: MATHIEEEDOUBBAS? ( -- ) mathieeedoubbas_name mathieeedoubbas_lib lib? ; \ Open mathieeedoubbas.library unless it is open.
: -MATHIEEEDOUBBAS ( -- ) mathieeedoubbas_lib -lib ; \ Close mathieeedoubbas.library if it is open.

variable MATHIEEEDOUBTRANS_LIB ( -- addr ) \ Holds the base of mathieeedoubtrans.library, or 0.
: MATHIEEEDOUBTRANS_NAME ( -- 0name ) 0" mathieeedoubtrans.library" ; \ The name of mathieeedoubtrans.library.
: MATHIEEEDOUBTRANS? ( -- ) mathieeedoubtrans_name mathieeedoubtrans_lib lib? ; \ Open mathieeedoubtrans.library unless it is open.
: -MATHIEEEDOUBTRANS ( -- ) mathieeedoubtrans_lib -lib ; \ Close mathieeedoubtrans.library if it is open.

variable MATHIEEESINGBAS_LIB ( -- addr ) \ Holds the base of mathieeesingbas.library, or 0.
: MATHIEEESINGBAS_NAME ( -- 0name ) 0" mathieeesingbas.library" ; \ The name of mathieeesingbas.library.
: MATHIEEESINGBAS? ( -- ) mathieeesingbas_name mathieeesingbas_lib lib? ; \ Open mathieeesingbas.library unless it is open.
: -MATHIEEESINGBAS ( -- ) mathieeesingbas_lib -lib ; \ Close mathieeesingbas.library if it is open.

variable MATHIEEESINGTRANS_LIB ( -- addr ) \ Holds the base of mathieeesingtrans.library, or 0.
: MATHIEEESINGTRANS_NAME ( -- 0name ) 0" mathieeesingtrans.library" ; \ The name of mathieeesingtrans.library.
: MATHIEEESINGTRANS? ( -- ) mathieeesingtrans_name mathieeesingtrans_lib lib? ; \ Open mathieeesingtrans.library unless it is open.
: -MATHIEEESINGTRANS ( -- ) mathieeesingtrans_lib -lib ; \ Close mathieeesingtrans.library if it is open.

variable MATHTRANS_LIB ( -- addr ) \ Holds the base of mathtrans.library, or 0.
: MATHTRANS_NAME ( -- 0name ) 0" mathtrans.library" ; \ The name of mathtrans.library.
: MATHTRANS? ( -- ) mathtrans_name mathtrans_lib lib? ; \ Open mathtrans.library unless it is open.
: -MATHTRANS ( -- ) mathtrans_lib -lib ; \ Close mathtrans.library if it is open.

variable MISC_LIB ( -- addr ) \ Holds the base of misc.library, or 0.
: MISC_NAME ( -- 0name ) 0" misc.library" ; \ The name of misc.library.
: MISC? ( -- ) misc_name misc_lib lib? ; \ Open misc.library unless it is open.
: -MISC ( -- ) misc_lib -lib ; \ Close misc.library if it is open.

variable RAMDRIVE_LIB ( -- addr ) \ Holds the base of ramdrive.library, or 0.
: RAMDRIVE_NAME ( -- 0name ) 0" ramdrive.library" ; \ The name of ramdrive.library.
: RAMDRIVE? ( -- ) ramdrive_name ramdrive_lib lib? ; \ Open ramdrive.library unless it is open.
: -RAMDRIVE ( -- ) ramdrive_lib -lib ; \ Close ramdrive.library if it is open.

variable REXXSYSLIB_LIB ( -- addr ) \ Holds the base of rexxsyslib.library, or 0.
: REXXSYSLIB_NAME ( -- 0name ) 0" rexxsyslib.library" ; \ The name of rexxsyslib.library.
: REXXSYSLIB? ( -- ) rexxsyslib_name rexxsyslib_lib lib? ; \ Open rexxsyslib.library unless it is open.
: -REXXSYSLIB ( -- ) rexxsyslib_lib -lib ; \ Close rexxsyslib.library if it is open.

variable ROMBOOT_LIB ( -- addr ) \ Holds the base of romboot.library, or 0.
: ROMBOOT_NAME ( -- 0name ) 0" romboot.library" ; \ The name of romboot.library.
: ROMBOOT? ( -- ) romboot_name romboot_lib lib? ; \ Open romboot.library unless it is open.
: -ROMBOOT ( -- ) romboot_lib -lib ; \ Close romboot.library if it is open.

variable TRANSLATOR_LIB ( -- addr ) \ Holds the base of translator.library, or 0.
: TRANSLATOR_NAME ( -- 0name ) 0" translator.library" ; \ The name of translator.library.
: TRANSLATOR? ( -- ) translator_name translator_lib lib? ; \ Open translator.library unless it is open.
: -TRANSLATOR ( -- ) translator_lib -lib ; \ Close translator.library if it is open.

variable UTILITY_LIB ( -- addr ) \ Holds the base of utility.library, or 0.
: UTILITY_NAME ( -- 0name ) 0" utility.library" ; \ The name of utility.library.
: UTILITY? ( -- ) utility_name utility_lib lib? ; \ Open utility.library unless it is open.
: -UTILITY ( -- ) utility_lib -lib ; \ Close utility.library if it is open.

variable WORKBENCH_LIB ( -- addr ) \ Holds the base of workbench.library, or 0.
: WORKBENCH_NAME ( -- 0name ) 0" workbench.library" ; \ The name of workbench.library.
: WORKBENCH? ( -- ) workbench_name workbench_lib lib? ; \ Open workbench.library unless it is open.
: -WORKBENCH ( -- ) workbench_lib -lib ; \ Close workbench.library if it is open.

: CLOSEALLLIBS ( -- ) \ Close all of these libraries but exec and dos.
  -asl -battclock -battmem -clist -commodities -cstrings -disk -diskfont -expansion -gadtools
  -graphics -icon -iffparse -input -intuition -keymap -layers -mathffp -mathieeedoubbas
  -mathieeedoubtrans -mathieeesingbas -mathieeesingtrans -mathtrans -misc -ramdrive -rexxsyslib
  -romboot -translator -utility -workbench ;
