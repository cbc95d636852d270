package io.gatehouse.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;

/** A client that sends exactly what it is told, on a new connection each time, and keeps cookies by name. */
public final class Client {
    public static final String FORM = "Content-Type: application/x-www-form-urlencoded";

    private final int port;
    private final SSLContext tls;
    private final Map<String, String> cookies = new ConcurrentHashMap<>();
    private String source = "127.0.0.1";

    /** A connection whose response is still coming. */
    public record Open(Socket socket, InputStream in, Message head) implements AutoCloseable {
        @Override
        public void close() throws IOException {
            if (!socket.isClosed()) {
                // With a timeout, closing a TLS socket waits that long for one more byte.
                socket.setSoTimeout(0);
            }
            socket.close();
        }
    }

    /** {@code tls} is null for plain HTTP. */
    public Client(int port, SSLContext tls) {
        this.port = port;
        this.tls = tls;
    }

    /** Connects from another loopback address. */
    public Client from(String address) {
        source = address;
        return this;
    }

    public Client withCookiesOf(Client other) {
        cookies.putAll(other.cookies);
        return this;
    }

    public Map<String, String> cookies() {
        return cookies;
    }

    public String origin() {
        return (tls == null ? "http" : "https") + "://localhost:" + port;
    }

    public Message get(String target, String... headers) {
        return send("GET", target, "", headers);
    }

    public Message post(String target, String form, String... headers) {
        return send(
                "POST",
                target,
                form,
                Stream.concat(Stream.of(FORM), Stream.of(headers)).toArray(String[]::new));
    }

    public Message send(String method, String target, String body, String... headers) {
        try (Open open = open(method, target, body, headers)) {
            int status = open.head.status();
            return method.equals("HEAD") || status == 204 || status == 304
                    ? open.head
                    : open.head.withBodyFrom(open.in, true);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Open open(String method, String target, String body, String... headers) throws IOException {
        Socket socket = begin(method, target, body, headers);
        InputStream in = new BufferedInputStream(socket.getInputStream());
        Message head = Message.readHead(in);
        if (head == null) {
            throw new EOFException("No response.");
        }
        for (String line : head.headers("Set-Cookie")) {
            String[] pair = line.split(";")[0].split("=", 2);
            cookies.compute(pair[0], (name, old) -> line.contains("Max-Age=0") ? null : pair[pair.length - 1]);
        }
        return new Open(socket, in, head);
    }

    /** Sends without waiting for the response. */
    public Socket begin(String method, String target, String body, String... headers) throws IOException {
        Socket plain = new Socket(InetAddress.getLoopbackAddress(), port, InetAddress.getAllByName(source)[0], 0);
        plain.setSoTimeout(15_000);
        plain.setTcpNoDelay(true);
        Socket socket = tls == null ? plain : tls.getSocketFactory().createSocket(plain, "localhost", port, true);
        List<String> lines = new ArrayList<>(List.of(headers));
        Message given = new Message("", List.of(headers), "");
        if (given.header("Host") == null) {
            lines.add(0, "Host: localhost:" + port);
        }
        if (!cookies.isEmpty() && given.header("Cookie") == null) {
            lines.add("Cookie: "
                    + cookies.entrySet().stream().map(Object::toString).collect(Collectors.joining("; ")));
        }
        if ((!body.isEmpty() || method.equals("POST"))
                && given.header("Transfer-Encoding") == null
                && given.header("Content-Length") == null) {
            lines.add("Content-Length: " + body.length());
        }
        String path = target.startsWith(origin()) ? target.substring(origin().length()) : target;
        socket.getOutputStream()
                .write((method + " " + path + " HTTP/1.1\r\n" + String.join("\r\n", lines) + "\r\n\r\n" + body)
                        .getBytes(ISO_8859_1));
        return socket;
    }

    public Message follow(Message response) {
        return response.status() / 100 == 3 ? follow(get(response.location())) : response;
    }

    /** Opens a page and returns where the redirects end. */
    public Message visit(String target) {
        return follow(get(target));
    }

    public Message submit(Message page, String form) {
        return post(page.formAction(), form);
    }

    public static String credentials(String user, String password) {
        return "isiwebuserid=" + URLEncoder.encode(user, UTF_8) + "&isiwebpasswd=" + URLEncoder.encode(password, UTF_8);
    }

    /** Fills in the login form for a page, and returns the answer to that. */
    public Message logIn(String target, String user) {
        return submit(visit(target), credentials(user, Gateway.PASSWORD));
    }

    public Client loggedInAs(String user) {
        assertThat(logIn("/", user).location()).isEqualTo("/");
        return this;
    }

    public static String[] webSocketUpgrade(String... headers) {
        return Site.join(
                headers,
                "Upgrade: websocket",
                "Connection: Upgrade",
                "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==",
                "Sec-WebSocket-Version: 13");
    }

    public static String basic(String user, String password) {
        return "Authorization: Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
    }

    public Client withoutCookies() {
        return new Client(port, tls);
    }
}
