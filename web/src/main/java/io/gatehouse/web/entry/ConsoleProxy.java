package io.gatehouse.web.entry;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.edge.client.BackendCall;
import io.gatehouse.edge.client.BackendPool;
import io.gatehouse.edge.client.BackendRequest;
import io.gatehouse.edge.client.BackendResponse;
import io.gatehouse.edge.client.BackendSettings;
import io.gatehouse.edge.client.EdgeClient;
import io.gatehouse.edge.server.RequestHead;
import io.gatehouse.edge.server.ServerExchange;
import io.gatehouse.edge.server.ServerExchange.ResponseHead;
import io.gatehouse.ejb.admin.ConsoleLink;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.http.SetCookie;
import io.gatehouse.web.core.component.Registry;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;

/** Passes the admin port's requests for the console and the API to the container, which listens on loopback for just that. */
final class ConsoleProxy implements AutoCloseable {
    private static final String PATH = Registry.RESERVED_PATH + "(?:admin|api)";
    private static final Duration TIMEOUT = Duration.ofMinutes(2);
    private static final int MAX_BODY = 32 << 20;

    private final EdgeClient client = new EdgeClient(16 << 20, Runnable::run);
    private final BackendPool pool;
    /** Fewer than the admin port has threads, so that stalled forms cannot silence the health and the metrics. */
    private final Semaphore places = new Semaphore(48);

    ConsoleProxy(int port) {
        pool = client.pool(new BackendSettings(
                "127.0.0.1",
                port,
                Optional.empty(),
                false,
                Duration.ofSeconds(5),
                8,
                Duration.ofSeconds(5),
                Duration.ofMinutes(10)));
    }

    /** False for a path that could lead out of the console. */
    static boolean isFor(RequestHead request) {
        String path = request.target().split("\\?", 2)[0];
        try {
            return request.fault().isEmpty()
                    && path.matches("(?s)" + PATH + "(/.*)?")
                    && RequestTarget.parse(path, null).otherReadings().isEmpty();
        } catch (Refusal unclear) {
            return false;
        }
    }

    void serve(ServerExchange exchange) {
        if (!places.tryAcquire()) {
            exchange.refuse(new Refusal(503, "The console is busy. Please try again shortly."));
            return;
        }
        try {
            pass(exchange);
        } finally {
            places.release();
        }
    }

    private void pass(ServerExchange exchange) {
        try (BackendCall call = pool.lease(TIMEOUT)) {
            exchange.onClientGone(call::close);
            send(exchange, call);
            BackendResponse response = call.nextResponse();
            exchange.respond(new ResponseHead(response.status(), response.reason(), toClient(response.headers())));
            call.body().transferTo(exchange.responseBody());
            exchange.finish(new Headers());
        } catch (IOException e) {
            exchange.refuse(new Refusal(503, "The console does not answer. Please try again shortly."));
        } catch (Refusal refusal) {
            exchange.refuse(refusal);
        }
    }

    private static void send(ServerExchange exchange, BackendCall call) throws IOException {
        RequestHead request = exchange.request();
        RequestTarget target = RequestTarget.parse(
                request.target().split("\\?", 2)[0],
                request.target().contains("?") ? request.target().split("\\?", 2)[1] : null);
        RequestBody body = new RequestBody(exchange::requestBody, request.length());
        body.limitTo(MAX_BODY);
        Headers headers = new Headers();
        request.headers().forEach(line -> headers.add(line.name(), line.value()));
        String host = requireNonNullElse(headers.first("Host"), "localhost");
        headers.removeIf(line -> HeaderText.isHopByHop(line.name())
                || line.is("Host")
                || line.is("Content-Length")
                || line.is("Expect"));
        headers.set(ConsoleLink.HEADER, ConsoleLink.headerFor(exchange.peer().address()));
        InputStream in = body.stream();
        call.start(new BackendRequest(request.method(), target.raw(), headers, request.length(), in), host);
        byte[] buffer = new byte[8192];
        while (!call.isRequestEnded() && call.awaitRoom(true)) {
            int count = in.read(buffer);
            if (count < 0) {
                call.endRequest();
            } else {
                call.write(buffer, 0, count);
            }
        }
    }

    /** The container believes that it was asked in plain HTTP. */
    private static Headers toClient(Headers headers) {
        headers.removeIf(line -> HeaderText.isHopByHop(line.name()) || line.is("Server") || line.is("X-Powered-By"));
        headers.rewrite("Location", url -> Optional.of(url.replaceFirst("^http://[^/]*(?=" + PATH + ")", "")));
        headers.rewrite(
                SetCookie.HEADER,
                line -> Optional.of(
                        SetCookie.parse(line).attribute("SameSite").isPresent() ? line : line + "; SameSite=Strict"));
        return headers;
    }

    @Override
    public void close() {
        client.close();
    }
}
