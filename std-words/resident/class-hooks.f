\ What JForth's kernel offers to an object system that a program brings with it. JO:load_ode needs none of it.

$2000000 constant CLASS_BIT ( -- mask ) \ In the size cell: the word is an object. No effect.
$1000000 constant :CLASS_BIT ( -- mask ) \ In the size cell: the word is a class. No effect.
variable CURRENT-METHOD ( -- addr ) \ Holds the name of the method being defined, if the object system puts it there.
defer >CFATABLE ( class -- table ) \ Tells JForth's CLONE where a class's methods are. Deferred; never run.
defer >#METHODS ( table -- n ) \ Tells JForth's CLONE how many methods a table has. Deferred; never run.
defer >LASTIVAR ( class -- addr ) \ Tells JForth's CLONE of a class's last embedded object. Deferred; never run.
defer >PREVIVAR ( part -- addr ) \ Tells JForth's CLONE of the embedded object before. Deferred; never run.
defer >IVARCLASS ( part -- addr ) \ Tells JForth's CLONE the class of an embedded object. Deferred; never run.

private
: no-method-open ( -- ) fail" ;M needs an object system, such as JO:load_ode" ;
\ A method need not end through ; so its locals are forgotten here.
: method-ender ( "name" -- ) create ['] no-method-open , immediate does> @ execute after-code ;
public
method-ender ;M ( -- ) \ End a method. Deferred.
