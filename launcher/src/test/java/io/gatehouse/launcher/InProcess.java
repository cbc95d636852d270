package io.gatehouse.launcher;

import io.gatehouse.launcher.main.Main;
import io.gatehouse.testing.Programs;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;

/** The gatehouse command, without a process of its own. */
public final class InProcess {
    private InProcess() {}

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
