package io.gatehouse.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A page of docs/guides, followed block by block. An XML block says {@code file=PATH}, or {@code into=PATH} to go before that file's last tag. */
final class Guide {
    private static final Pattern BLOCK = Pattern.compile("(?ms)^```(sh|xml) ?(file=|into=|)(\\S*)\n(.*?)^```");
    private static final Pattern RUN = Pattern.compile("(?m)^\\./gatehouse run.*\n");

    /** The reader's machine, with the archive unpacked in {@code folder}. {@code instead} has what they would write for the page's names. */
    record Reader(Path folder, Map<String, String> environment, Map<String, String> instead) {
        String adapted(String text) {
            String result = text;
            for (Map.Entry<String, String> each : instead.entrySet()) {
                result = result.replace(each.getKey(), each.getValue());
            }
            return result.replace("~/", folder + "/")
                    .replace(
                            "./gatehouse", folder.resolve("gatehouse/gatehouse").toString());
        }
    }

    private final Reader reader;
    private final Matcher blocks;

    Guide(String name, Reader reader) throws IOException {
        this.reader = reader;
        this.blocks = BLOCK.matcher(
                Files.readString(Path.of("../docs/guides", name + ".md")).replace("\\\n", " "));
    }

    /** Returns what the commands have printed. */
    String follow(int count) throws IOException {
        StringBuilder printed = new StringBuilder();
        for (int i = 0; i < count; i++) {
            assertThat(blocks.find()).as("a further block").isTrue();
            if (blocks.group(1).equals("sh")) {
                printed.append(shell(RUN.matcher(blocks.group(4)).replaceAll("")));
            } else {
                write(reader.folder.resolve(blocks.group(3)), reader.adapted(blocks.group(4)));
            }
        }
        return printed.toString();
    }

    String finish(int count) throws IOException {
        String printed = follow(count);
        assertEnded();
        return printed;
    }

    void assertEnded() {
        assertThat(blocks.find()).as("a block that is not followed").isFalse();
    }

    private void write(Path file, String text) throws IOException {
        Files.writeString(
                file,
                blocks.group(2).equals("file=")
                        ? text
                        : new StringBuilder(Files.readString(file))
                                .insert(Files.readString(file).lastIndexOf("</"), text));
    }

    private String shell(String script) {
        ProcessBuilder shell =
                new ProcessBuilder("bash", "-e", "-c", reader.adapted(script)).directory(reader.folder.toFile());
        shell.environment().putAll(reader.environment);
        Programs.Result result = Programs.run(shell, "");
        assertThat(result.exitCode()).as("%s%s", script, result.output()).isZero();
        return result.output();
    }

    /** Follows the next block, which ends by starting a gateway. That one gets free ports, on loopback. */
    GatehouseProcess prepareRun(String home, Map<String, String> environment) throws IOException {
        follow(1);
        String line = RUN.matcher(blocks.group(4))
                .results()
                .findFirst()
                .orElseThrow()
                .group()
                .strip();
        return new GatehouseProcess(reader.folder.resolve(home), environment)
                .startedBy(
                        "bash",
                        "-c",
                        "exec "
                                + reader.adapted(line.replaceAll("--(\\w+-port|home) \\S+", "")
                                        .replace("0.0.0.0", "127.0.0.1"))
                                + " \"$@\"");
    }
}
