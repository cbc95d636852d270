package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.testing.Parallel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;

/** People who log in and read at either node, as through a load balancer, among clients that are slow or vanish. */
final class Crowd {
    private static final String OVER_TLS = "X-Forwarded-Proto: https";

    record Login(String user, String cookie) {}

    final List<Login> logins = new CopyOnWriteArrayList<>();
    final Queue<String> wrongReplies = new ConcurrentLinkedQueue<>();
    final LongAdder rightReplies = new LongAdder();
    final LongAdder failures = new LongAdder();

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final List<Subject> nodes;
    private final List<String> users;
    private volatile boolean active;

    Crowd(List<Subject> nodes, List<String> users) {
        this.nodes = nodes;
        this.users = users;
    }

    private interface Habit {
        void once(Random random) throws IOException, InterruptedException;
    }

    void during(Callable<?> events) throws Exception {
        logIn(new Random(0));
        assertThat(logins).isNotEmpty();
        List<Habit> habits = List.of(
                this::logIn,
                this::misbehave,
                this::misbehave,
                this::misbehave,
                this::read,
                this::read,
                this::read,
                this::read,
                this::read,
                this::read);
        active = true;
        CompletableFuture<?> crowd = CompletableFuture.supplyAsync(
                () -> Parallel.run(habits.size(), i -> keepUp(habits.get(i), new Random(i))));
        try {
            events.call();
        } finally {
            active = false;
            crowd.get();
        }
    }

    private boolean keepUp(Habit habit, Random random) throws InterruptedException {
        while (active) {
            try {
                habit.once(random);
            } catch (IOException | UncheckedIOException broken) {
                failures.increment();
            }
        }
        return true;
    }

    private void logIn(Random random) throws InterruptedException {
        String user = any(users, random);
        Client client = any(nodes, random).plainClient();
        if (client.post("/?login", Client.credentials(user, Gateway.PASSWORD), OVER_TLS)
                        .status()
                == 302) {
            logins.add(new Login(user, "gate=" + client.cookies().get("gate")));
        }
        Thread.sleep(200);
    }

    private void read(Random random) throws IOException, InterruptedException {
        if (!read(any(nodes, random), any(logins, random), "/page/" + random.nextLong(), random.nextInt(4) == 0)) {
            failures.increment();
            Thread.sleep(10);
        }
    }

    /** False if the gateway says that something behind it is down. Any other reply must be this person's own. */
    boolean read(Subject node, Login login, String path, boolean post) throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(node.url(path)))
                .header("Cookie", login.cookie)
                .headers(OVER_TLS.split(": "))
                .timeout(Duration.ofSeconds(30));
        HttpResponse<String> reply = http.send(
                (post ? request.POST(HttpRequest.BodyPublishers.ofString(path)) : request).build(),
                HttpResponse.BodyHandlers.ofString());
        if (reply.statusCode() == 502 || reply.statusCode() == 503) {
            return false;
        }
        if (reply.statusCode() == 200 && reply.body().equals(login.user + " " + path)) {
            rightReplies.increment();
        } else {
            wrongReplies.add(login.user + " asked for " + path + " and got " + reply.statusCode() + " " + reply.body());
        }
        return true;
    }

    /** Stops within a head, an upload or a download, or before the answer, lingers, and resets the connection. */
    private void misbehave(Random random) throws IOException, InterruptedException {
        String headers =
                " HTTP/1.1\r\nHost: localhost\r\n" + OVER_TLS + "\r\nCookie: " + any(logins, random).cookie + "\r\n";
        String sent = any(
                List.of(
                        "GET /head" + headers,
                        "POST /upload" + headers + "Content-Length: 50000\r\n\r\nstart",
                        "GET /large" + headers + "\r\n",
                        "GET /unread" + headers + "\r\n"),
                random);
        try (Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), any(nodes, random).process().httpPort)) {
            socket.setSoLinger(random.nextBoolean(), 0);
            socket.getOutputStream().write(sent.getBytes(UTF_8));
            Thread.sleep(random.nextInt(3) == 0 ? random.nextInt(1000) : 0);
        }
    }

    private static <T> T any(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
