package io.gatehouse.web.feature.proxy;

import static java.util.Objects.requireNonNull;

import io.gatehouse.edge.client.BackendCall;
import io.gatehouse.edge.client.BackendPool;
import io.gatehouse.edge.client.BackendRequest;
import io.gatehouse.edge.client.BackendResponse;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.SetCookie;
import io.gatehouse.web.core.exchange.Downstream;
import io.gatehouse.web.feature.proxy.transport.Server;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Gets a request answered by one of several servers. A request that may have arrived is repeated only if it is safe.
 *
 * @param threads send a body while its response already flows
 */
record Attempts(Duration timeout, int connectRetries, Executor threads) {
    /** The caller reads the body, and closes it. */
    record Answer(Server server, String host, BackendCall call, Upload upload, BackendResponse response)
            implements AutoCloseable {
        @Override
        public void close() {
            call.close();
            upload.close();
        }
    }

    /** The request depends on the server, because URLs in its headers name it. */
    interface Requests {
        String host(Server server);

        BackendRequest to(Server server, String host);
    }

    /** No connection could be made, so nothing has been sent. */
    private static final class Unreachable extends IOException {
        private static final long serialVersionUID = 1L;

        Unreachable(IOException cause) {
            super(cause);
        }
    }

    /** {@code client} is missing for a request of the gateway's own. */
    Answer run(List<Server> servers, Requests requests, Optional<Downstream> client) {
        IOException failure = null;
        for (Server server : servers) {
            String host = requests.host(server);
            BackendRequest request = requests.to(server, host);
            try {
                Answer answer = ask(server, host, request, client);
                server.markUp();
                return answer;
            } catch (Unreachable e) {
                server.markDown((IOException) requireNonNull(e.getCause()));
                failure = e;
            } catch (SocketTimeoutException e) {
                server.noteFailure(e);
                throw new Refusal(504, "The application did not answer in time.", e);
            } catch (IOException e) {
                server.noteFailure(e);
                failure = e;
                if (!request.isRepeatable() || e instanceof ProtocolException) {
                    break;
                }
            }
        }
        throw new Refusal(
                502,
                failure instanceof Unreachable
                        ? "The application cannot be reached."
                        : "The application gave no valid answer.",
                failure);
    }

    private Answer ask(Server server, String host, BackendRequest request, Optional<Downstream> client)
            throws IOException {
        BackendCall call = open(server, request, true);
        try {
            return exchange(server, host, request, call, client);
        } catch (SocketTimeoutException | ProtocolException e) {
            throw e;
        } catch (IOException e) {
            if (call.isReused() && request.isRepeatable()) {
                return exchange(server, host, request, open(server, request, false), client);
            }
            throw e;
        }
    }

    private Answer exchange(
            Server server, String host, BackendRequest request, BackendCall call, Optional<Downstream> client)
            throws IOException {
        Upload upload = new Upload(call, request.body());
        try {
            call.start(request, host);
            client.ifPresent(waiting -> waiting.onClientGone(call::close));
            if (request.length() != 0) {
                upload.send(request, client, threads);
            }
            BackendResponse response = call.nextResponse();
            for (; response.isInterim(); response = call.nextResponse()) {
                if (client.isPresent()) {
                    passInterim(response, client.get());
                }
            }
            return new Answer(server, host, call, upload, response);
        } catch (IOException | RuntimeException e) {
            boolean cancelled = call.isCancelled();
            boolean clientsTurn = upload.isInBackground() && e instanceof SocketTimeoutException;
            call.close();
            upload.close();
            upload.throwIfFailed();
            if (cancelled) {
                throw clientGone();
            }
            // Neither says anything of the server's health.
            if (call.isEvicted()) {
                throw new Refusal(503, "The gateway is short of memory. Please try again shortly.", e);
            }
            if (clientsTurn) {
                throw new Refusal(504, "Neither the client nor the application has said anything in time.", e);
            }
            throw e;
        }
    }

    /** It is in the access log only, under the number that nginx has made usual. */
    static Refusal clientGone() {
        return new Refusal(499, "The client has left.").quietly();
    }

    /** No filter sees an interim response, so it may set no cookie. The listener sends 100 itself. */
    private static void passInterim(BackendResponse response, Downstream client) {
        response.headers()
                .removeIf(line ->
                        HeaderText.isHopByHop(line.name()) || line.is("Content-Length") || line.is(SetCookie.HEADER));
        try {
            if (response.status() != 100) {
                client.interim(response.status(), response.headers());
            }
        } catch (IOException e) {
            throw clientGone();
        }
    }

    private BackendCall open(Server server, BackendRequest request, boolean pooled) throws Unreachable {
        for (int retries = 0; ; retries++) {
            try {
                BackendPool pool = server.pool();
                return request.headers().has("Upgrade")
                        ? pool.connectHttp1(timeout)
                        : pooled ? pool.lease(timeout) : pool.connect(timeout);
            } catch (IOException e) {
                if (retries == connectRetries) {
                    throw new Unreachable(e);
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            }
        }
    }
}
