package io.gatehouse.web.entry.acme;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.edge.server.RequestHead;
import io.gatehouse.edge.server.ServerExchange;
import io.gatehouse.edge.server.ServerExchange.ResponseHead;
import io.gatehouse.http.Headers;
import io.gatehouse.persistence.acme.AcmeStore;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Answers the HTTP challenges of an order that any node has under way. */
final class PendingChallenges {
    private static final String PATH = "/.well-known/acme-challenge/";
    private static final int PATIENCE_MILLIS = 2000;

    private final AcmeStore store;
    /** Anyone can ask, so requests share their queries: there is one at a time. */
    private final Lock reading = new ReentrantLock(true);

    private List<String> answers = List.of();
    private long readAt = System.nanoTime();

    PendingChallenges(AcmeStore store) {
        this.store = store;
    }

    /** False if the request is for something else, such as a token of a back end's own. */
    boolean answer(ServerExchange exchange) {
        RequestHead request = exchange.request();
        if (!request.target().startsWith(PATH)
                || !request.method().equals("GET")
                || request.fault().isPresent()) {
            return false;
        }
        String start = request.target().substring(PATH.length()) + ".";
        Optional<String> found =
                pending().stream().filter(answer -> answer.startsWith(start)).findFirst();
        found.ifPresent(answer -> send(exchange, answer));
        return found.isPresent();
    }

    private List<String> pending() {
        long asked = System.nanoTime();
        try {
            if (!reading.tryLock(PATIENCE_MILLIS, TimeUnit.MILLISECONDS)) {
                return List.of();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return List.of();
        }
        try {
            if (readAt - asked < 0) {
                readAt = System.nanoTime();
                answers = store.challenges();
            }
            return answers;
        } catch (StoreUnavailableException reportedByThePool) {
            return List.of();
        } finally {
            reading.unlock();
        }
    }

    private static void send(ServerExchange exchange, String answer) {
        Headers headers = new Headers();
        headers.add("Content-Type", "application/octet-stream");
        headers.add("Cache-Control", "no-store");
        exchange.respond(new ResponseHead(200, "", headers));
        try {
            exchange.responseBody().write(answer.getBytes(US_ASCII));
            exchange.finish(new Headers());
        } catch (IOException e) {
            exchange.abort();
        }
    }
}
