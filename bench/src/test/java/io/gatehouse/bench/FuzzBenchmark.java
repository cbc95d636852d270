package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Message;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jazzer on each of the {@link Parsers}. An input that breaks one is left in target/fuzz. */
class FuzzBenchmark {
    private static final int SECONDS = Scale.of(45);

    @ParameterizedTest
    @ValueSource(strings = {"paths", "conditions", "patterns", "rules", "tokens", "html", "http1", "saml"})
    void fuzz(String parser) throws IOException, InterruptedException {
        Path corpus = Files.createDirectories(Path.of("target/fuzz", parser).toAbsolutePath());
        Path log = corpus.resolveSibling(parser + ".log");
        int exitCode = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin/java").toString(),
                        "-Xmx512m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "com.code_intelligence.jazzer.Jazzer",
                        "--target_class=" + Parsers.class.getName(),
                        "--target_args=" + parser,
                        "--instrumentation_includes=io.gatehouse.**:io.netty.handler.codec.**",
                        // Patterns come from the operator, who may write any. The check of Unsafe fails inside Netty's
                        // queues.
                        "--disabled_hooks=com.code_intelligence.jazzer.sanitizers.RegexInjection:com.code_intelligence.jazzer.sanitizers.UnsafeSanitizer",
                        "-max_total_time=" + SECONDS,
                        "-timeout=10",
                        "-max_len=600",
                        corpus.toString())
                .directory(corpus.getParent().toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start()
                .waitFor();
        assertThat(exitCode).as("See %s", log).isZero();
        Figures.add(
                "Fuzzing " + parser,
                Double.parseDouble(
                        new Message("", List.of(), Files.readString(log, ISO_8859_1)).find("Done (\\d+) runs")),
                "inputs");
    }
}
