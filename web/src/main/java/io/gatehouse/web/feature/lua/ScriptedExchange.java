package io.gatehouse.web.feature.lua;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.exchange.Reply;
import io.gatehouse.web.core.exchange.Unwinding;
import io.gatehouse.web.core.page.Challenge;
import io.gatehouse.web.core.page.ErrorPages;
import io.gatehouse.web.feature.lua.api.RequestObject;
import io.gatehouse.web.feature.lua.api.ResponseObject;
import io.gatehouse.web.feature.lua.api.RunContext;
import io.gatehouse.web.feature.lua.api.Servlets;
import io.gatehouse.web.feature.lua.engine.Run;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One request's way through a script. */
final class ScriptedExchange {
    /** {@code hooks} has the names of the functions. */
    record Terms(Map<Hook, String> hooks, Servlets servlets, int maxInputBytes, int maxFrameBytes) {}

    private final Terms terms;
    private final Exchange exchange;
    private final RunContext context;
    private final Supplier<Run> starter;
    private final RequestObject request;
    private final ResponseObject response = new ResponseObject();
    private @Nullable Run run;
    private @Nullable Unwinding replacement;
    private boolean responseSeen;

    ScriptedExchange(Terms terms, Exchange exchange, RunContext context, Supplier<Run> starter) {
        this.terms = terms;
        this.exchange = exchange;
        this.context = context;
        this.starter = starter;
        this.request = new RequestObject(exchange, context, terms.servlets);
    }

    /** The client learns only that the script failed; the log has the line. */
    private static <T extends @Nullable Object> T guarded(Supplier<T> call) {
        try {
            return call.get();
        } catch (ScriptError e) {
            throw failure(e);
        }
    }

    static Refusal failure(ScriptError cause) {
        return new Refusal(500, "A script of the gateway failed.", cause);
    }

    void serve(Next next) throws IOException, ServletException {
        boolean runGoesOn = false;
        try {
            call(Hook.INPUT_HEADER);
            if (has(Hook.INPUT) && !response.isAnswered()) {
                try (ScriptedInput input = new ScriptedInput(exchange, chunks(Hook.INPUT), response::isAnswered)) {
                    input.read(terms.maxInputBytes);
                    runGoesOn = answerOrPassOn(next);
                }
            } else {
                runGoesOn = answerOrPassOn(next);
            }
        } finally {
            request.end();
            if (runGoesOn) {
                response.gone();
            } else {
                endRun();
            }
        }
    }

    /** True if a WebSocket has opened and taken over the run. */
    private boolean answerOrPassOn(Next next) throws IOException, ServletException {
        if (response.isAnswered()) {
            answer(false);
            return false;
        }
        request.passedOn();
        Optional<ScriptedFrames> frames = ScriptedFrames.attach(exchange, terms, context, this::run);
        if (frames.isEmpty() && !has(Hook.OUTPUT_HEADER) && !has(Hook.OUTPUT)) {
            endRun();
        }
        try {
            passOn(next);
            return frames.filter(ScriptedFrames::takeOverIfOpen).isPresent();
        } catch (Unwinding e) {
            if (!e.equals(replacement)) {
                throw e;
            }
            answer(true);
        } catch (Refusal refusal) {
            if (responseSeen || !watchesResponse()) {
                throw refusal;
            }
            show(refusal);
        }
        return false;
    }

    private void passOn(Next next) throws IOException, ServletException {
        Next watched = watchesResponse() ? () -> exchange.reply().around(this::show, next) : next;
        if (has(Hook.OUTPUT)) {
            BodyRewriting.around(
                    exchange, new ScriptedOutput(exchange.reply(), response, chunks(Hook.OUTPUT)), watched);
        } else {
            watched.proceed();
        }
    }

    private boolean watchesResponse() {
        return has(Hook.OUTPUT_HEADER) || has(Hook.OUTPUT) || response.hasHeaders();
    }

    private void show(Reply reply) {
        responseSeen = true;
        int given = reply.status();
        response.show(given, reply.headers());
        call(Hook.OUTPUT_HEADER);
        // These statuses decide what follows the headers, so the back end's body cannot go with them.
        if (response.isAnswered()
                || (response.status() != given && (isBodiless(given) || isBodiless(response.status())))) {
            replacement = new Unwinding();
            throw replacement;
        }
        reply.setStatus(response.status());
    }

    /** The gateway's own errors are responses too. Unless the script answers instead, the error page gets its headers. */
    private void show(Refusal refusal) throws IOException {
        Headers headers = new Headers();
        refusal.headers().forEach(headers::add);
        response.show(refusal.status(), headers);
        call(Hook.OUTPUT_HEADER);
        if (response.isAnswered() || response.status() != refusal.status()) {
            ErrorPages.log(exchange.id(), exchange.target().path(), refusal);
            answer(true);
            return;
        }
        headers.removeIf(line -> line.is("Content-Type") || line.is("Content-Encoding"));
        exchange.reply().always(page -> ResponseObject.overlay(headers, page.headers()));
        throw refusal;
    }

    private void answer(boolean replacesResponse) throws IOException {
        Headers headers = response.headers().copy();
        byte[] body = response.body();
        HttpServletResponse out = exchange.response();
        if (replacesResponse) {
            out.reset();
        }
        out.setStatus(response.status());
        headers.removeIf(line -> response.isFraming(line.name()) || HeaderText.isHopByHop(line.name()));
        headers.forEach(line -> out.addHeader(line.name(), line.value()));
        Challenge.addIfDue(out, response.status());
        if (!isBodiless(response.status())) {
            if (body.length > 0 && !headers.has("Content-Type")) {
                // A browser must not guess that an echo of the client's input is HTML.
                out.setContentType("text/plain;charset=UTF-8");
            }
            out.setContentLength(body.length);
            out.getOutputStream().write(body);
        }
    }

    private static boolean isBodiless(int status) {
        return status < 200 || status == 204 || status == 304;
    }

    /** Begun late and ended early, so that a request holds a state only while it must. */
    private Run run() {
        if (run == null) {
            run = guarded(starter);
        }
        return run;
    }

    private void endRun() {
        if (run != null) {
            run.close();
        }
    }

    private boolean has(Hook hook) {
        return terms.hooks.containsKey(hook);
    }

    private void call(Hook hook) {
        String function = terms.hooks.get(hook);
        if (function != null) {
            guarded(() -> run().call(function, request, response));
        }
    }

    private ChunkFunction chunks(Hook hook) {
        String function = requireNonNull(terms.hooks.get(hook));
        return chunk -> requireNonNullElse(guarded(() -> run().callForBytes(function, request, response, chunk)), "")
                .getBytes(ISO_8859_1);
    }
}
