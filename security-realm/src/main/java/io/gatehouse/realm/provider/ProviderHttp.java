package io.gatehouse.realm.provider;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import io.gatehouse.realm.users.Loopback;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocketFactory;

/** Every call to a provider: with its authorities and proxy, bounded in time, size and number, and never redirected. */
public final class ProviderHttp {
    private static final int TIMEOUT_MILLIS = 5000;
    private static final int MAX_BYTES = 1 << 20;
    private static final int MAX_CALLS = 64;

    public record Answer(int status, String body) {
        public Claims json() {
            return Claims.parse(body).orElse(new Claims(Map.of()));
        }

        @Override
        public String toString() {
            return "status " + status
                    + json().text("error").map(error -> ", " + quoted(error)).orElse("")
                    + json().text("error_description")
                            .map(text -> ": " + quoted(text))
                            .orElse("");
        }
    }

    private final SSLSocketFactory tls;
    private final Optional<Proxy> proxy;
    private final Semaphore calls = new Semaphore(MAX_CALLS);

    public ProviderHttp(SSLSocketFactory tls, Optional<Proxy> proxy) {
        this.tls = tls;
        this.proxy = proxy;
    }

    /** Somebody else's text, made fit for a message. */
    public static String quoted(String text) {
        return "'" + text.substring(0, Math.min(text.length(), 200)).replaceAll("[^ -~]", "?") + "'";
    }

    public static URI address(String url) {
        try {
            URI address = new URI(url);
            if (address.getHost() != null
                    && address.getFragment() == null
                    && ("https".equals(address.getScheme())
                            || ("http".equals(address.getScheme()) && Loopback.isNamedBy(address.getHost())))) {
                return address;
            }
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(quoted(url) + " is not a URL", e);
        }
        throw new IllegalArgumentException(quoted(url) + " needs HTTPS; plain HTTP is only for loopback");
    }

    public Claims fetch(URI address) {
        Answer answer = send(new HTTPRequest(HTTPRequest.Method.GET, address));
        return Claims.parse(answer.body)
                .filter(any -> answer.status == 200)
                .orElseThrow(
                        () -> new SourceUnavailableException(address + " gives no JSON object, but " + answer + "."));
    }

    public Answer send(HTTPRequest request) {
        if (!calls.tryAcquire()) {
            throw new SourceUnavailableException(
                    MAX_CALLS + " calls are waiting for " + request.getURL().getHost() + ".");
        }
        try {
            HttpURLConnection connection = (HttpURLConnection)
                    (proxy.isPresent()
                            ? request.getURL().openConnection(proxy.get())
                            : request.getURL().openConnection());
            try {
                return exchange(request, connection);
            } finally {
                connection.disconnect();
            }
        } catch (IOException e) {
            throw new SourceUnavailableException(
                    request.getURL()
                            + (e instanceof SSLException
                                    ? " has no certificate that is trusted for it (caFile): "
                                    : " cannot be reached: ")
                            + e,
                    e);
        } finally {
            calls.release();
        }
    }

    private Answer exchange(HTTPRequest request, HttpURLConnection connection) throws IOException {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(2L * TIMEOUT_MILLIS);
        if (connection instanceof HttpsURLConnection secure) {
            secure.setSSLSocketFactory(tls);
        }
        connection.setConnectTimeout(TIMEOUT_MILLIS);
        connection.setReadTimeout(TIMEOUT_MILLIS);
        connection.setInstanceFollowRedirects(false);
        connection.setRequestMethod(request.getMethod().name());
        connection.setRequestProperty("Accept", "application/json, */*;q=0.1");
        // With this and a stated length, Java never sends a request twice. A refresh token may work only once.
        connection.setRequestProperty("Connection", "close");
        request.getHeaderMap().forEach((name, values) -> connection.setRequestProperty(name, values.get(0)));
        if (request.getBody() != null) {
            byte[] body = request.getBody().getBytes(UTF_8);
            connection.setDoOutput(true);
            connection.setFixedLengthStreamingMode(body.length);
            connection.getOutputStream().write(body);
        }
        int status = connection.getResponseCode();
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        try (InputStream in = status < 400
                ? connection.getInputStream()
                : requireNonNullElse(connection.getErrorStream(), InputStream.nullInputStream())) {
            byte[] piece = new byte[8192];
            for (int count = in.read(piece); count >= 0; count = in.read(piece)) {
                body.write(piece, 0, count);
                if (body.size() > MAX_BYTES || System.nanoTime() - deadline > 0) {
                    throw new IOException("The answer is larger than 1 MB, or takes too long.");
                }
            }
        }
        return new Answer(status, body.toString(UTF_8));
    }
}
