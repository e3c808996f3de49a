\ Small words that are loaded when first named.

: @EXECUTE ( addr -- ) @ execute ; \ Run the token stored at addr.
