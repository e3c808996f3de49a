\ What the resident system has of screen files; JDEV:block has the rest.

variable SCR-FILE ( -- addr ) \ Holds the open screen file, or 0.
variable SCREDING ( -- addr ) \ Holds true to keep LIST quiet.
variable R# ( -- addr ) \ Holds an editor's place in its screen.
variable OFFSET ( -- addr ) \ No effect; other Forths add it to block numbers.
variable (FIRST) ( -- addr ) \ Holds the start of the block buffers.
variable (LIMIT) ( -- addr ) \ Holds their end.
: BLKERR ( n -- addr ) " BLOCK needs INCLUDE JDEV:BLOCK" give-up ; \ Report that the block words are not loaded.
' blkerr deferred BLOCK ( n -- addr ) \ The 1024 bytes of a screen, read if need be. Deferred.
