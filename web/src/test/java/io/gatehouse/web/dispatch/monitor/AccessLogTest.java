package io.gatehouse.web.dispatch.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AccessLogTest {

    private static void log(AccessLog log, String path) {
        RequestRecord logged = new RequestRecord("1", "GET", "127.0.0.1");
        logged.path = path;
        logged.end(200);
        log.backlog.offer(logged);
    }

    @Test
    void aClientsTextStaysInItsValueAndOldFilesMakeWay(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("logs/access.log");
        AccessLog log = new AccessLog(file, 1);
        for (int i = 0; i < 7; i++) {
            log(log, "/" + i + "\"\n\\é");
            log.write();
        }
        assertThat(Files.readAllLines(file))
                .singleElement()
                .asString()
                .contains("\"path\":\"/6\\u0022\\u000a\\u005c\\u00e9\",");
        assertThat(Files.readString(folder.resolve("logs/access.log.4"))).contains("\"/2");
        assertThat(folder.resolve("logs/access.log.5")).doesNotExist();
    }

    @Test
    void whatCannotBeQueuedOrWrittenIsCounted(@TempDir Path folder) {
        AccessLog log = new AccessLog(folder, Long.MAX_VALUE);
        IntStream.range(0, 20_003).forEach(i -> log(log, "/"));
        assertThat(log.backlog.dropped()).isEqualTo(3);
        log.write();
        assertThat(log.backlog.dropped()).isEqualTo(20_003);
    }
}
