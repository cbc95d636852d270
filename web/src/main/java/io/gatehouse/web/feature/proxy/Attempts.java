package io.gatehouse.web.feature.proxy;

import static java.util.Objects.requireNonNull;

import io.gatehouse.http.Refusal;
import io.gatehouse.web.feature.proxy.transport.BackendConnection;
import io.gatehouse.web.feature.proxy.transport.BackendRequest;
import io.gatehouse.web.feature.proxy.transport.BackendResponse;
import io.gatehouse.web.feature.proxy.transport.Server;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Gets a request answered by one of several servers. A request that may have arrived is repeated only if it is safe. */
record Attempts(Duration timeout, int connectRetries) {

    /** The caller reads the body, and gives the connection back or closes it. */
    record Answer(Server server, String host, BackendConnection connection, BackendResponse response) {}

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

    Answer run(List<Server> servers, Requests requests) {
        IOException failure = null;
        for (Server server : servers) {
            String host = requests.host(server);
            BackendRequest request = requests.to(server, host);
            try {
                Answer answer = ask(server, host, request);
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
                if (!request.isRepeatable() || e instanceof java.net.ProtocolException) {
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

    private Answer ask(Server server, String host, BackendRequest request) throws IOException {
        BackendConnection connection = open(server, true);
        try {
            return exchange(server, host, request, connection);
        } catch (SocketTimeoutException | java.net.ProtocolException e) {
            throw e;
        } catch (IOException e) {
            if (connection.isReused() && request.isRepeatable()) {
                return exchange(server, host, request, open(server, false));
            }
            throw e;
        }
    }

    private Answer exchange(Server server, String host, BackendRequest request, BackendConnection connection)
            throws IOException {
        try {
            return new Answer(server, host, connection, connection.exchange(request, host, timeout));
        } catch (IOException | RuntimeException e) {
            connection.close();
            throw e;
        }
    }

    private BackendConnection open(Server server, boolean pooled) throws Unreachable {
        for (int retries = 0; ; retries++) {
            try {
                return pooled ? server.lease() : server.connect();
            } catch (IOException e) {
                if (retries == connectRetries) {
                    throw new Unreachable(e);
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            }
        }
    }
}
