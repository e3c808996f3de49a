\ Another name for JU:screen_support.

include ju:screen_support
