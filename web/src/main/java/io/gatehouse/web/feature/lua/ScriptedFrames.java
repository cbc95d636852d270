package io.gatehouse.web.feature.lua;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.web.core.exchange.Continuation;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.LogText;
import io.gatehouse.web.core.stream.FrameFilters;
import io.gatehouse.web.feature.lua.api.FrameObject;
import io.gatehouse.web.feature.lua.api.RunContext;
import io.gatehouse.web.feature.lua.engine.Run;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.logging.Logger;

/** Shows the frames of a WebSocket to a script, whose run lasts as long as the socket. */
record ScriptedFrames(Exchange exchange, Run run) {
    private static final Logger LOG = Logger.getLogger(ScriptedFrames.class.getName());

    /** Nothing unless the request asks for a WebSocket and the script has a function for frames. */
    static Optional<ScriptedFrames> attach(
            Exchange exchange, ScriptedExchange.Terms terms, RunContext context, Supplier<Run> starter) {
        String input = terms.hooks().get(Hook.INPUT_FRAME);
        String output = terms.hooks().get(Hook.OUTPUT_FRAME);
        if ((input == null && output == null) || !exchange.headers().has("Upgrade")) {
            return Optional.empty();
        }
        Run run = starter.get();
        FrameFilters filters = FrameFilters.of(exchange);
        if (input != null) {
            filters.addFromClient(filter(run, input, context), terms.maxFrameBytes());
        }
        if (output != null) {
            filters.addFromBackend(filter(run, output, context), terms.maxFrameBytes());
        }
        return Optional.of(new ScriptedFrames(exchange, run));
    }

    private static FrameFilters.Filter filter(Run run, String function, RunContext context) {
        FrameObject shown = new FrameObject();
        return frame -> {
            try {
                shown.show(frame);
                String data = run.callForBytes(function, shown, new String(frame.payload(), ISO_8859_1));
                return shown.isBlocked()
                        ? Optional.empty()
                        : Optional.of(data == null ? frame : frame.withPayload(data.getBytes(ISO_8859_1)));
            } catch (ScriptError | IllegalArgumentException e) {
                LOG.severe(LogText.of(context.label() + ": the WebSocket is closed: " + e.getMessage()));
                return Optional.empty();
            }
        };
    }

    /** If the socket has opened, the run ends with it. */
    boolean takeOverIfOpen() {
        Optional<Continuation.Slot> slot = exchange.get(Continuation.Slot.class)
                .filter(any -> exchange.reply().status() == 101);
        Optional<Continuation> tunnel = slot.flatMap(Continuation.Slot::get);
        tunnel.ifPresent(open -> slot.orElseThrow().set(new WithRun(open, run)));
        return tunnel.isPresent();
    }

    private record WithRun(Continuation tunnel, Run run) implements Continuation {
        @Override
        public void start(Runnable finished) throws IOException {
            tunnel.start(() -> {
                run.close();
                finished.run();
            });
        }

        @Override
        public void cancel() {
            run.close();
            tunnel.cancel();
        }
    }
}
