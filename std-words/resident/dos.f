\ Locks, the current directory and Shell commands.

-2 constant ACCESS_READ ( -- n ) \ For LOCK(): a shared lock.
-1 constant ACCESS_WRITE ( -- n ) \ For LOCK(): an exclusive lock.

private
variable own-process ( -- addr )
variable folder-changed ( -- addr )
variable start-folder ( -- addr )
variable cd-lock ( -- addr )
public

: TASKBASE ( -- addr ) this-process own-process !  own-process ; \ Holds the program's own process.
: MYDIR ( -- lock ) this-process pr_CurrentDir + @ ; \ The lock on the current directory.
: CLILOCK ( -- addr ) \ Holds the lock on the directory that the program started in.
  folder-changed @ 0= if mydir start-folder ! then  start-folder ;
: WBLOCK ( -- addr ) clilock ; \ The same as CLILOCK.
: LOCK() ( 0name mode -- lock|0 ) call-value dos_lib Lock ; \ Lock a file or directory.
: $LOCK() ( $name mode -- lock|0 ) swap count >dos dos0 swap lock() ; \ Lock a file or directory, leaving its name at DOS0.
: UNLOCK() ( lock -- ) \ Release a lock, unless it is the current directory or the one that the program started in.
  dup mydir = over clilock @ = or if drop else call-void dos_lib UnLock then ;
: CURRENTDIR() ( lock -- old ) clilock drop  folder-changed on  call-value dos_lib CurrentDir ; \ Change the current directory.
: CD ( "name" -- ) \ Change the current directory of the program's file words.
  fileword access_read $lock()  dup 0= if dos0 report-missing quit then  dup cd-lock !  currentdir() unlock() ;

private
: run-command ( -- )
  loading? if " this Shell command is not run: there is no Shell while loading" count (warn) exit then
  >newline flushemit  dos0 0 consoleout console call-void dos_lib Execute ;
: run-with-line ( $command "arguments" -- ) count >dos  "  " count +dos  eol parse +dos  run-command ;
public

: $DOS ( $command -- ) count >dos run-command ; \ Have a Shell run a command.
: DOS ( "command" -- ) eol parse >dos run-command ; \ Have a Shell run the rest of the line.
: DOSCOMMAND ( "name" -- ) \ Define a word that has a Shell run the command of its name, with the rest of the line.
  create (last) @ count 31 and text, does> run-with-line ;
doscommand ASSIGN ( "arguments" -- ) \ Run the Shell command of this name.
doscommand AVAIL ( "arguments" -- ) \ Run the Shell command of this name.
doscommand COPY ( "arguments" -- ) \ Run the Shell command of this name.
doscommand DATE ( "arguments" -- ) \ Run the Shell command of this name.
doscommand DELETE ( "arguments" -- ) \ Run the Shell command of this name.
doscommand DIR ( "arguments" -- ) \ Run the Shell command of this name.
doscommand INFO ( "arguments" -- ) \ Run the Shell command of this name.
doscommand NEWCLI ( "arguments" -- ) \ Run the Shell command of this name.
doscommand PATH ( "arguments" -- ) \ Run the Shell command of this name.
doscommand RENAME ( "arguments" -- ) \ Run the Shell command of this name.
doscommand RUN ( "arguments" -- ) \ Run the Shell command of this name.
doscommand STATUS ( "arguments" -- ) \ Run the Shell command of this name.

private
\ A Shell must get its own lock back, and nobody else would release the one that CD took.
what's release-resources deferred release-after-folder ( -- )
: release-folder ( -- )
  cd-lock @ if cd-lock @ mydir = if clilock @ currentdir() unlock() then then  release-after-folder ;
' release-folder is release-resources
: reset-folders ( -- ) cd-lock off  own-process off  folder-changed off  start-folder off ;
' reset-folders at-prepare
