\ A requester with a question and two answers.

include? task-gadget_support ju:gadget_support
include? intuition_intuitionbase_h ji:intuition/intuitionbase.j
anew TASK-AUTO_REQUEST ( -- ) \ Marks this file.

64 constant AR_MAX_CHARS ( -- n ) \ The room for each text of $AUTO.REQUEST, its zero byte included.
IntuiText BodyText ( -- intuitext ) \ The question.
IntuiText PosiText ( -- intuitext ) \ The answer that gives true.
IntuiText NegaText ( -- intuitext ) \ The answer that gives false.
private
create request-texts ( -- addr ) ar_max_chars 3 * allot
: request-text ( $text n -- 0text )
  ar_max_chars * request-texts + >r  r@ ar_max_chars erase  count ar_max_chars 1- min r@ swap move r> ;
public

: ACTIVE-WINDOW ( -- window ) intuition? intuition_lib @ s@ ib_ActiveWindow ; \ The window that has the keyboard.
: AR.IT.SETUP ( 0text intuitext -- ) tuck itext.setup  8 over s! it_LeftEdge  3 swap s! it_TopEdge ; \ Set up a text of the requester.
: AR.INIT ( 0body 0yes 0no -- ) NegaText ar.it.setup  PosiText ar.it.setup  BodyText ar.it.setup ; \ Set up all three texts.
: 0AUTO.REQUEST ( 0body 0yes 0no -- flag ) \ Ask a question; true for the first answer.
  ar.init  active-window BodyText PosiText NegaText 0 0
  BodyText s@ it_IText 0count nip 8 * 60 + 320 max 640 min  60 call intuition_lib AutoRequest w->s 0= 0= ;
: $AUTO.REQUEST ( $body $yes $no -- flag ) \ Like 0AUTO.REQUEST, with counted strings.
  rot 0 request-text rot 1 request-text rot 2 request-text 0auto.request ;
