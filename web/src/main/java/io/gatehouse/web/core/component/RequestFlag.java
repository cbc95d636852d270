package io.gatehouse.web.core.component;

/** What a component asks to have prepared. Several are always true of Gatehouse, and need no work. */
public enum RequestFlag {
    GUESS_CONTENTTYPE,
    NEEDS_PARAMS,
    NEEDS_COOKIES,
    NEEDS_SET_COOKIES,
    HAS_RESPONSE_CONDITION,
    NEEDS_BUFFERED_BODY,
    NEEDS_TIME_METER,
    NEEDS_FORM_MULTIPARTS,
    NEEDS_SWITCHING_PROTOCOLS,
    NEEDS_REDIRECT,
    NEEDS_GWT_PARSING,
    PRUNE_ACCEPT_ENCODING,
    NEEDS_JSON_PARSING,
    /** A modifier, which ALL does not include. */
    RESET_PARAMS
}
