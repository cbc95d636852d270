package io.gatehouse.web.feature.lua.api;

import io.gatehouse.web.feature.lua.engine.ScriptError;
import java.util.Optional;
import java.util.function.Supplier;

/** What a run is for: a request, or an event without one. The functions of modules work on it. */
public final class RunContext {
    private final Supplier<String> label;
    private final Optional<GlobalStore> store;
    private boolean started;

    /** {@code label} starts the script's lines in the log. There is no store while a configuration is checked. */
    public RunContext(Supplier<String> label, Optional<GlobalStore> store) {
        this.label = label;
        this.store = store;
    }

    /** The script's top level has run. */
    public void started() {
        started = true;
    }

    public String label() {
        return label.get();
    }

    /** The top level also runs in {@code check}, and must do the same there. */
    GlobalStore store() {
        return store.filter(any -> started)
                .orElseThrow(() -> new ScriptError("the global store can be read and written only in a hook"));
    }
}
