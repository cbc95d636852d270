package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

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
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The gateway under measurement: {@code ./gatehouse run} with its usual 512 MB heap, and a look inside it. */
record Subject(GatehouseProcess process, Path folder) implements AutoCloseable {
    private static final String OTHER_SCRIPT = System.getProperty("bench.gatehouse", "");
    private static final Pattern COLLECTION = Pattern.compile("(\\d+)M->\\d+M");

    static Subject start(Path folder, Site site, String... options) throws IOException {
        configure(folder, site);
        return start(folder, options);
    }

    /** On what is in the folder's config. */
    static Subject start(Path folder, String... options) throws IOException {
        return launch(folder, "", options);
    }

    /** With the JVM's records of collections and of native memory, which the figures of memory need. */
    static Subject watched(Path folder, Site site, String javaOptions) throws IOException {
        configure(folder, site);
        return launch(
                folder, javaOptions + " -XX:NativeMemoryTracking=summary -Xlog:gc:file=" + folder.resolve("gc.log"));
    }

    private static void configure(Path folder, Site site) throws IOException {
        Files.writeString(Files.createDirectories(folder.resolve("config")).resolve("web.xml"), site.toString());
    }

    private static Subject launch(Path folder, String javaOptions, String... options) throws IOException {
        GatehouseProcess process = new GatehouseProcess(
                folder.resolve("home"),
                Map.of("GATEHOUSE_JAVA_OPTS", javaOptions),
                Site.join(options, "--config", folder.resolve("config").toString()));
        if (!isThisCheckout()) {
            process.startedBy(Path.of("..").resolve(OTHER_SCRIPT).toRealPath().toString());
        }
        return new Subject(process.start(), folder);
    }

    static boolean isThisCheckout() {
        return OTHER_SCRIPT.isEmpty();
    }

    /** Sessions in PostgreSQL and a login with the token, for these paths only. */
    static Site loginBelow(String pattern) {
        return new Site()
                .servlet("Store", "PostgreSQLSessionStoreServlet", "")
                .filter(
                        "Sessions",
                        "SessionManagementFilter",
                        pattern,
                        "Servlet=Store",
                        "Identification=cookie",
                        "Cookie.Name=gate")
                .loginServices()
                .loginFilter("Login", pattern);
    }

    String url(String path) {
        return "http://127.0.0.1:" + process.httpPort + path;
    }

    String secureUrl(String path) {
        return "https://127.0.0.1:" + process.httpsPort + path;
    }

    Path certificate() {
        return folder.resolve("home/tls/certificate.pem");
    }

    void assertAlive() throws IOException {
        assertThat(process.output()).doesNotContain("OutOfMemoryError", "OutOfDirectMemoryError");
        assertThat(ProcessHandle.of(process.pid())).as(process.output()).isPresent();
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

    long directBytes() {
        return 1024 * Long.parseLong(directMemory().find("malloc=(\\d+)KB"));
    }

    /** The JVM books direct buffers as "Other", also those that Netty allocates without a cleaner. */
    private Message directMemory() {
        return text(text(jcmd("VM.native_memory summary")).find("Other \\([^\\n]*\\s+([^\\n]*)"));
    }

    long peakResidentBytes() throws IOException {
        return status("VmHWM");
    }

    private long status(String field) throws IOException {
        return 1024
                * Long.parseLong(text(Files.readString(Path.of("/proc/" + process.pid() + "/status")))
                        .find(field + ":\\s+(\\d+)"));
    }

    /** Forces a full collection. */
    void reportMemory(String title) throws IOException {
        assertAlive();
        Figures.add(title + ": resident memory", status("VmRSS") / 1e6, "MB");
        Figures.add(title + ": direct memory", directBytes() / 1e6, "MB");
        Figures.add(title + ": live heap", liveBytes() / 1e6, "MB");
    }

    /** Since the start. */
    void reportMostMemory(String title) throws IOException {
        assertAlive();
        long heap = COLLECTION
                .matcher(Files.readString(folder.resolve("gc.log")))
                .results()
                .mapToLong(collection -> Long.parseLong(collection.group(1)) << 20)
                .max()
                .orElseThrow();
        Figures.add(title + ": most heap, with its garbage", heap / 1e6, "MB");
        // The line ends in its peak, unless that is now.
        Figures.add(
                title + ": most direct memory",
                1024 * Long.parseLong(directMemory().find(".*=(\\d+)KB")) / 1e6,
                "MB");
        Figures.add(title + ": most resident memory", peakResidentBytes() / 1e6, "MB");
    }

    private static Message text(String text) {
        return new Message("", List.of(), text);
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
