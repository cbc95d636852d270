package io.gatehouse.web.feature.modsecurity;

import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Origin;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.Connection;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One request and its response on their way through the rules. Only one thread uses it at a time. */
final class Transaction implements AutoCloseable {
    /** The bytes of bodies that all transactions hold. The library keeps several copies of each, outside the heap. */
    private static final Semaphore BODIES = new Semaphore(Limits.MAX_BODY + (16 << 20));

    private static final int PIECE = 64 << 10;
    private static final ThreadLocal<Transaction> CALLING = new ThreadLocal<>();
    private static final Pattern VARIABLE = Pattern.compile("against variable `([^']{0,80})");

    /** A rule that has matched. What it has matched may be a secret, and is not kept. */
    record Match(String id, String message, String variable) {
        /** One that only adds up what others have found. */
        boolean isVerdict() {
            return variable.matches("(?i)TX:.*ANOMALY_SCORE.*");
        }

        @Override
        public String toString() {
            return "rule " + id + (message.isEmpty() ? "" : " '" + message + "'")
                    + (variable.isEmpty() ? "" : " on " + variable);
        }
    }

    /** What a rule wants instead of going on. {@code location} is empty unless it is a redirect. */
    record Block(int status, String location) {}

    private final LibModsecurity library;
    private final Pointer handle;
    private final Pattern logLine;
    private final List<Match> matches = new ArrayList<>();
    private int reserved;

    Transaction(RuleSet rules, String id) {
        library = rules.engine.library();
        logLine = rules.logLine;
        handle = library.msc_new_transaction_with_id(rules.engine.handle(), rules.rules, id, null);
    }

    static void logged(String line) {
        Transaction calling = CALLING.get();
        if (calling != null) {
            calling.note(line);
        }
    }

    private void note(String line) {
        Matcher rule = logLine.matcher(line);
        if (rule.find() && matches.stream().noneMatch(match -> match.id.equals(rule.group(1)))) {
            Matcher variable = VARIABLE.matcher(line).region(0, rule.start());
            matches.add(new Match(rule.group(1), rule.group(2), variable.find() ? variable.group(1) : ""));
        }
    }

    /** In the order in which they have matched. */
    List<Match> matches() {
        return matches;
    }

    /** A forecast has no connection. */
    Optional<Block> requestHead(
            Optional<Connection> connection, Origin origin, String method, String uri, Headers headers) {
        return step(() -> {
            library.msc_process_connection(
                    handle,
                    origin.clientAddress(),
                    connection.map(Connection::remotePort).orElse(0),
                    connection.map(Connection::localAddress).orElse(""),
                    origin.port());
            library.msc_process_uri(
                    handle,
                    uri,
                    method,
                    connection.map(Connection::protocol).orElse("1.1").replace("HTTP/", ""));
            headers.forEach(line -> library.msc_add_request_header(handle, line.name(), line.value()));
            library.msc_process_request_headers(handle);
        });
    }

    Optional<Block> requestBody(ByteBuffer body) {
        reserve(body.remaining());
        return step(() -> {
            byte[] piece = new byte[Math.min(PIECE, body.remaining())];
            while (body.hasRemaining()) {
                int count = Math.min(PIECE, body.remaining());
                body.get(piece, 0, count);
                library.msc_append_request_body(handle, piece, new NativeLong(count));
            }
            library.msc_process_request_body(handle);
        });
    }

    Optional<Block> responseHead(int status, Headers headers) {
        return step(() -> {
            headers.forEach(line -> library.msc_add_response_header(handle, line.name(), line.value()));
            library.msc_process_response_headers(handle, status, "HTTP/1.1");
        });
    }

    Optional<Block> responseBody(byte[] body) {
        return step(() -> {
            library.msc_append_response_body(handle, body, new NativeLong(body.length));
            library.msc_process_response_body(handle);
        });
    }

    /** Small bodies need no turn, so that large ones cannot keep them out. */
    void reserve(int bytes) {
        if (bytes > PIECE && !BODIES.tryAcquire(bytes)) {
            throw new Refusal(503, "Too many large bodies are being checked. Please try again shortly.")
                    .withHeader("Retry-After", "5");
        }
        reserved += bytes > PIECE ? bytes : 0;
    }

    private Optional<Block> step(Runnable calls) {
        CALLING.set(this);
        try {
            calls.run();
        } finally {
            CALLING.remove();
        }
        LibModsecurity.Intervention wanted = new LibModsecurity.Intervention();
        if (library.msc_intervention(handle, wanted) == 0) {
            return Optional.empty();
        }
        note(RuleSet.take(wanted.log));
        String location = RuleSet.take(wanted.url);
        boolean fits = location.isEmpty() ? wanted.status >= 400 && wanted.status <= 599 : wanted.status / 100 == 3;
        return Optional.of(new Block(fits ? wanted.status : location.isEmpty() ? 403 : 302, location));
    }

    @Override
    public void close() {
        library.msc_process_logging(handle);
        library.msc_transaction_cleanup(handle);
        BODIES.release(reserved);
    }
}
