package io.gatehouse.web.feature.lua.engine;

import io.gatehouse.web.core.page.LogText;

/** A script's fault. Thrown by a function of the API, it becomes a Lua error at the place of the call. */
public final class ScriptError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public ScriptError(String message) {
        super(message, null, false, false);
    }

    public String reason() {
        return String.valueOf(getMessage());
    }

    /** The log shows a cause this way, and a script may have put a client's text into its error. */
    @SuppressWarnings("OverrideThrowableToString")
    @Override
    public String toString() {
        return LogText.of(reason());
    }
}
