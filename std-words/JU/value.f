\ Variables that fetch themselves.

anew TASK-VALUE ( -- ) \ Marks this file.
: VALUE ( x "name" -- ) new-value ; \ Define a word that pushes x until -> changes it.
: -> ( x "name" -- ) store-to ; immediate \ Store in a VALUE or a local.
: +-> ( n "name" -- ) add-to ; immediate \ Add to a VALUE or a local.
