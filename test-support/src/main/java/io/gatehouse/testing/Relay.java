package io.gatehouse.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;

/** Stands in front of a test's own server on loopback, and can go silent as a broken network does. */
public final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
    private volatile CountDownLatch flowing = new CountDownLatch(0);
    private volatile Duration firstAnswerDelay = Duration.ZERO;
    private volatile int serverPort;

    private interface Job {
        void run() throws IOException, InterruptedException;
    }

    public Relay(int firstPort) throws IOException {
        serverPort = firstPort;
        start(() -> {
            while (!listener.isClosed()) {
                Socket client = kept(listener.accept());
                start(() -> {
                    try (client) {
                        Socket server = kept(new Socket(InetAddress.getLoopbackAddress(), serverPort));
                        start(() -> copy(client, server));
                        Thread.sleep(firstAnswerDelay.toMillis());
                        copy(server, client);
                    }
                });
            }
        });
    }

    private Socket kept(Socket socket) throws IOException {
        sockets.add(socket);
        socket.setTcpNoDelay(true);
        return socket;
    }

    private void copy(Socket from, Socket to) throws IOException, InterruptedException {
        try (to) {
            byte[] bytes = new byte[8192];
            for (int count; (count = from.getInputStream().read(bytes)) > 0; ) {
                flowing.await();
                to.getOutputStream().write(bytes, 0, count);
            }
        }
    }

    private static void start(Job job) {
        Thread thread = new Thread(() -> {
            try {
                job.run();
            } catch (IOException | InterruptedException over) {
                // A socket was closed.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** The server's first bytes on each new connection come this late. */
    public void delayHandshakes(Duration delay) {
        firstAnswerDelay = delay;
    }

    /** Breaks all connections, and leads new ones to another of the test's servers. */
    public void moveTo(int port) throws IOException {
        serverPort = port;
        for (Socket socket; (socket = sockets.poll()) != null; ) {
            socket.close();
        }
    }

    /** Connections stay open, but nothing passes. */
    public void stall() {
        flowing = new CountDownLatch(1);
    }

    public void resume() {
        flowing.countDown();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
        resume();
    }
}
