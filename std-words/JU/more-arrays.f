\ Arrays of two dimensions and of records. All start zeroed, and none checks its indexes.

: 2ARRAY ( width height "name" -- ) \ Define cells; name turns x and y into an address.
  create over , * cells zeros,  does> tuck @ * rot + cells + cell+ ;
: YX-CARRAY ( width height "name" -- ) \ Define bytes; name turns y and x into an address.
  create over , * zeros,  does> rot over @ * + + cell+ ;
: RECORD-ARRAY ( n size "name" -- ) recarray ; \ The same as RECARRAY.
: 2D-RECORD-ARRAY ( width height size "name" -- ) \ Define records; name turns x and y into an address.
  create 2 pick , dup , * * zeros,  does> >r r@ @ * +  r@ cell+ @ *  r> + 8 + ;
: USER-ARRAY ( n "name" -- ) create cells take-user-space ,  does> @ swap cells + ; \ Like ARRAY, in the user area.
: USER-CARRAY ( n "name" -- ) create take-user-space ,  does> @ + ; \ Like CARRAY, in the user area.
