package io.gatehouse.web.dispatch.monitor;

import static java.util.Objects.requireNonNull;

import io.gatehouse.keybox.PrivateFiles;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One line of JSON for each request, in a file that is rotated by size. */
final class AccessLog {
    private static final Logger LOG = Logger.getLogger(AccessLog.class.getName());
    private static final Pattern TRACE_PARENT =
            Pattern.compile("[0-9a-f]{2}-([0-9a-f]{32})-([0-9a-f]{16})-[0-9a-f]{2}(-.*)?");
    private static final int CAPACITY = 20_000;
    private static final int OLD_FILES = 4;
    private static final int MAX_VALUE = 1000;

    final Backlog<RequestRecord> backlog = new Backlog<>(CAPACITY);
    private final Path file;
    private final long fileBytes;
    private boolean failing;

    AccessLog(Path file, long fileBytes) {
        this.file = file;
        this.fileBytes = fileBytes;
    }

    /** The file is opened for each batch, so an outside tool may move it away at any time. */
    void write() {
        List<RequestRecord> batch = backlog.take(CAPACITY);
        if (batch.isEmpty()) {
            return;
        }
        try {
            rotateIfFull();
            try (Writer out = Files.newBufferedWriter(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
                StringBuilder line = new StringBuilder();
                for (RequestRecord logged : batch) {
                    line.setLength(0);
                    out.append(format(logged, line));
                }
            }
            failing = false;
        } catch (IOException e) {
            backlog.lose(batch.size());
            LOG.log(failing ? Level.FINE : Level.WARNING, "The access log cannot be written: " + e);
            failing = true;
        }
    }

    private void rotateIfFull() throws IOException {
        PrivateFiles.createFolder(requireNonNull(file.getParent()));
        if (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS) && Files.size(file) >= fileBytes) {
            for (int age = OLD_FILES; age > 0; age--) {
                Path younger = age == 1 ? file : Path.of(file + "." + (age - 1));
                if (Files.exists(younger)) {
                    Files.move(younger, Path.of(file + "." + age), StandardCopyOption.REPLACE_EXISTING);
                }
            }
        }
    }

    private static StringBuilder format(RequestRecord logged, StringBuilder line) {
        line.append("{\"v\":1,\"time\":\"")
                .append(Instant.ofEpochMilli(logged.startMillis))
                .append('"');
        text(line, "id", logged.id);
        text(line, "client", logged.client);
        text(line, "method", logged.method);
        text(line, "host", logged.host);
        text(line, "path", logged.path);
        line.append(",\"status\":").append(logged.status).append(",\"micros\":").append(logged.micros);
        text(line, "user", logged.user);
        text(line, "servlet", logged.servlet);
        if (logged.refusal != null) {
            text(line, "refused_by", Monitor.refuser(logged.refusal));
        }
        if (logged.traceParent != null) {
            Matcher trace = TRACE_PARENT.matcher(logged.traceParent);
            if (trace.matches()) {
                text(line, "trace_id", trace.group(1));
                text(line, "parent_id", trace.group(2));
            }
        }
        return line.append("}\n");
    }

    /** All but printable ASCII is escaped, so no value can start a line or steer a terminal. */
    private static void text(StringBuilder line, String name, String value) {
        if (value.isEmpty()) {
            return;
        }
        line.append(",\"").append(name).append("\":\"");
        for (int i = 0; i < Math.min(value.length(), MAX_VALUE); i++) {
            char c = value.charAt(i);
            if (c < ' ' || c > '~' || c == '"' || c == '\\') {
                line.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                line.append(c);
            }
        }
        line.append('"');
    }
}
