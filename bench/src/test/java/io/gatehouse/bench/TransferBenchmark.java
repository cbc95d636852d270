package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** 2 GiB up and down through a 512 MB heap, beside Apache httpd's mod_proxy. */
class TransferBenchmark {
    private static final int ROUNDS = Scale.of(3);

    @Test
    void transfer(@TempDir Path folder) throws IOException {
        Path upload = folder.resolve("upload");
        try (RandomAccessFile sparse = new RandomAccessFile(upload.toFile(), "rw")) {
            sparse.setLength(FastBackend.LARGE);
        }
        try (FastBackend backend = new FastBackend();
                Daemon peer = Apache.proxy(folder, backend.address(), List.of(), "");
                Subject gateway = Subject.watched(
                        folder,
                        new Site().servlet("App", "HttpConnectorServlet", "/*", "InetAddress=" + backend.address()),
                        "")) {
            List<String> urls = List.of(gateway.url("/large"), "http://127.0.0.1:" + peer.port() + "/large");
            long before = gateway.liveBytes();
            compare("download", urls, "%{size_download}");
            compare("upload", urls, "%header{x-received}", "--upload-file", upload.toString());
            Figures.add("Transfer: growth of the live heap", (gateway.liveBytes() - before) / 1e6, "MB");
            gateway.reportMostMemory("Transfer");
        }
    }

    private static void compare(String direction, List<String> urls, String sizeVariable, String... options)
            throws IOException {
        List<Double> own = new ArrayList<>();
        List<Double> peer = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            own.add(megabytesPerSecond(urls.get(0), sizeVariable, options));
            peer.add(megabytesPerSecond(urls.get(1), sizeVariable, options));
        }
        Figures.add("Transfer: 2 GiB " + direction + ", Gatehouse", Figures.median(own), "MB/s");
        Figures.add(
                "Transfer: 2 GiB " + direction + ", Gatehouse / Apache httpd",
                Figures.median(own) / Figures.median(peer),
                "x");
    }

    private static double megabytesPerSecond(String url, String sizeVariable, String... options) {
        String[] result = Programs.run(
                        "curl",
                        Site.join(
                                options,
                                "-sS",
                                "--noproxy",
                                "*",
                                "-o",
                                "/dev/null",
                                "-w",
                                sizeVariable + " %{time_total}",
                                url))
                .output()
                .split(" ");
        assertThat(result[0]).as(String.join(" ", result)).isEqualTo(String.valueOf(FastBackend.LARGE));
        return FastBackend.LARGE / 1e6 / Double.parseDouble(result[1]);
    }
}
