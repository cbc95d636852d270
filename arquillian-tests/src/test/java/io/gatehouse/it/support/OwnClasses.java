package io.gatehouse.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;

/** Compiles a user's own class into a configuration folder, against the libraries that Gatehouse ships. */
public final class OwnClasses {
    private OwnClasses() {}

    public static void compile(Path folder, String name, String source) throws IOException {
        Path classes = Files.createDirectories(folder.resolve("WEB-INF/classes"));
        Path file = Files.writeString(classes.resolve(name + ".java"), source);
        int result = ToolProvider.getSystemJavaCompiler()
                .run(
                        null,
                        null,
                        null,
                        "-proc:none",
                        "-cp",
                        "../launcher/target/gatehouse/gatehouse.jar",
                        "-d",
                        classes.toString(),
                        file.toString());
        assertThat(result).isZero();
    }
}
