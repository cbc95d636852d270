package io.gatehouse.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.launcher.main.Main;
import io.gatehouse.testing.Programs;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;

/** The gatehouse command, without a process of its own. */
public final class InProcess {
    private InProcess() {}

    /** Makes the tables and the master key, by adding the user first. */
    public static void setUpGateway(Map<String, String> environment, String options) {
        StringWriter output = new StringWriter();
        PrintWriter both = new PrintWriter(output, true);
        InputStream password = new ByteArrayInputStream("a password that is long enough".getBytes(UTF_8));
        int code = Main.execute(
                new Terminal(password, both, both, environment),
                ("user add first --password-stdin" + options).split(" "));
        assertThat(code).as("%s", output).isZero();
    }

    /** In {@code line}, an @ at the start of a word stands for the folder. */
    public static Programs.Result run(Map<String, String> environment, Path folder, String line) {
        StringWriter output = new StringWriter();
        PrintWriter both = new PrintWriter(output, true);
        int code = Main.execute(
                new Terminal(InputStream.nullInputStream(), both, both, environment),
                line.replace(" @", " " + folder + "/").split(" "));
        return new Programs.Result(code, output.toString());
    }
}
