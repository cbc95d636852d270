package io.gatehouse.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TestSummaryTest {
    @TempDir
    Path project;

    private Path report(String name, String tests) throws IOException {
        Path folder = Files.createDirectories(project.resolve("module/target/failsafe-reports"));
        return Files.writeString(folder.resolve("TEST-" + name + ".xml"), "<testsuite>" + tests + "</testsuite>");
    }

    @Test
    void itNamesWhatThisBuildSkippedAndFailed() throws Exception {
        Instant start = Instant.now().minusSeconds(60);
        Files.setLastModifiedTime(
                report("a.Earlier-wildfly", "<testcase classname='a.Earlier' name='old'><error/></testcase>"),
                FileTime.from(start.minusSeconds(1)));
        Path current = report("a.Now-install", """
                <testcase classname='a.Now' name='passes'/>
                <testcase classname='a.Now' name='fails(Path)'><failure/></testcase>
                <testcase classname='a.Now' name='signs(String)[1]'><skipped>org.opentest4j.TestAbortedException: openssl is missing.
                  at a.Now.signs</skipped></testcase>
                <testcase classname='a.Now' name='signs(String)[2]'><skipped message='openssl is missing.'/></testcase>
                """);
        Files.writeString(report("a.Whole", "").resolveSibling("a.Whole-output.txt"), "php is missing. Get it.\n");
        assertThat(TestSummary.of(project, start)).isEqualTo("""
                Skipped: openssl is missing.
                    Now.signs
                Skipped: php is missing. Get it.
                    Whole
                Not run: the suite on WildFly. Unpack WildFly, and set WILDFLY_HOME to its folder.
                Failed: Now.fails
                    %s
                Tests: 1 passed, 1 failed, 3 skipped
                """.formatted(current));
    }
}
