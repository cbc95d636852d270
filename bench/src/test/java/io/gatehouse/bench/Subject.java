package io.gatehouse.bench;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.LiveObjects;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The gateway under measurement: {@code ./gatehouse run} with its usual 512 MB heap, and a look inside it. */
record Subject(GatehouseProcess process) implements AutoCloseable {

    static Subject start(Path folder, Site site, String... options) throws IOException {
        Path config = Files.createDirectories(folder.resolve("config"));
        Files.writeString(config.resolve("web.xml"), site.toString());
        return start(folder, options);
    }

    /** On what is in the folder's config. */
    static Subject start(Path folder, String... options) throws IOException {
        return new Subject(new GatehouseProcess(
                        folder.resolve("home"),
                        Map.of("GATEHOUSE_JAVA_OPTS", ""),
                        Site.join(options, "--config", folder.resolve("config").toString()))
                .start());
    }

    String url(String path) {
        return "http://127.0.0.1:" + process.httpPort + path;
    }

    Client plainClient() {
        return new Client(process.httpPort, null);
    }

    LiveObjects liveObjects() {
        return LiveObjects.parse(jcmd("GC.class_histogram"));
    }

    long liveBytes() {
        return liveObjects().bytes();
    }

    long peakResidentBytes() throws IOException {
        return 1024
                * Long.parseLong(
                        new Message("", List.of(), Files.readString(Path.of("/proc/" + process.pid() + "/status")))
                                .find("VmHWM:\\s+(\\d+)"));
    }

    int openFiles() throws IOException {
        try (Stream<Path> open = Files.list(Path.of("/proc/" + process.pid() + "/fd"))) {
            return Math.toIntExact(open.count());
        }
    }

    /** The stack of each thread. */
    List<String> threads() {
        return Stream.of(jcmd("Thread.print").split("\n\n"))
                .filter(stack -> stack.startsWith("\""))
                .toList();
    }

    private String jcmd(String command) {
        String jcmd = Path.of(System.getProperty("java.home"), "bin/jcmd").toString();
        return Programs.run(new ProcessBuilder(jcmd, String.valueOf(process.pid()), command), "")
                .output();
    }

    @Override
    public void close() {
        process.close();
    }
}
