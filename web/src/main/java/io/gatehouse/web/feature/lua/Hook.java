package io.gatehouse.web.feature.lua;

import io.gatehouse.config.declaration.Parameter;

/** The occasions on which a script is called. Each has a parameter that names the function. */
enum Hook {
    INPUT_HEADER("InputHeader", "Called with (request, response) before the request is passed on."),
    INPUT(
            "Input",
            "Called with (request, response, chunk) for the request's body, then with nil. Returns what is passed on."),
    OUTPUT_HEADER("OutputHeader", "Called with (request, response) before the response is sent."),
    OUTPUT(
            "Output",
            "Called with (request, response, chunk) for the response's body, then with nil. Returns what is sent."),
    INPUT_FRAME("InputWebSocketFrame", "Called with (frame, data) for each WebSocket frame from the client."),
    OUTPUT_FRAME("OutputWebSocketFrame", "Called with (frame, data) for each WebSocket frame from the back end."),
    SESSION_END("NotifySessionInvalidate", "Called with (session) when a session that has passed this filter ends."),
    STORE_TIMEOUT(
            "GlobalStoreAttributeTimeout",
            "Called with (name, value, store) when an entry of the global store expires.");

    private final String word;
    private final String help;

    Hook(String word, String help) {
        this.word = word;
        this.help = help;
    }

    Parameter<String> parameter() {
        return Parameter.of("Script." + word + "FunctionName", LuaParameters.NAME, help);
    }
}
