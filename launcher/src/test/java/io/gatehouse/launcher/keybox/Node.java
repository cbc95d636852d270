package io.gatehouse.launcher.keybox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.keybox.format.KeyFiles;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.reference.KeyReferences;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.main.Main;
import io.gatehouse.testing.Programs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.cert.X509Certificate;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A machine with a keybox, driven through the command. Words are split at spaces, except between single quotes. */
final class Node {
    static final String PASSPHRASE = "it's secret";
    private static final Pattern WORD = Pattern.compile("'([^']*)'|\\S+");

    final Path folder;
    final Path home;
    final Map<String, String> environment = new HashMap<>(Map.of("PASSPHRASE", PASSPHRASE));

    Node(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        this.home = folder.resolve("home");
    }

    /** A word that starts with @ is a file in the node's folder, and one with ~ is in its keybox. */
    Programs.Result typing(String input, String command) {
        Stream<String> words = WORD.matcher(command)
                .results()
                .map(word -> word.group(1) != null ? word.group(1) : word.group())
                .map(word -> word.startsWith("@")
                        ? folder.resolve(word.substring(1)).toString()
                        : word.startsWith("~") ? file(word.substring(1)).toString() : word);
        StringWriter output = new StringWriter();
        PrintWriter both = new PrintWriter(output, true);
        int code = Main.execute(
                new Terminal(new ByteArrayInputStream(input.getBytes(UTF_8)), both, both, environment),
                Stream.of(Stream.of("keybox"), words, Stream.of("--home", home.toString()))
                        .flatMap(each -> each)
                        .toArray(String[]::new));
        return new Programs.Result(code, output.toString());
    }

    Programs.Result attempt(String command) {
        return typing("", command + " -batch");
    }

    String run(String command) {
        Programs.Result result = attempt(command);
        assertThat(result.exitCode()).as("%s: %s", command, result.output()).isZero();
        return result.output();
    }

    /** The message of a command that must fail and change nothing. */
    String refuses(String command) {
        Map<Path, String> before = files();
        Programs.Result result = attempt(command);
        assertThat(result.exitCode()).as("%s: %s", command, result.output()).isNotZero();
        assertThat(result.output()).doesNotContain("\tat ", PASSPHRASE);
        assertThat(files()).isEqualTo(before);
        return result.output();
    }

    /** Has this node's CA sign another's request, or its own. Gives the file with the chain. */
    Path sign(Path request, String options) {
        if (!Files.exists(file("NevisBoxCA"))) {
            run("cacreate -keyalg EC -cn 'Test CA'");
        }
        run("sign -file " + request + " -out @signed.pem " + options);
        return folder.resolve("signed.pem");
    }

    /** A label with a certificate from this node's CA. */
    void certified(String slot, String label, String options) {
        run("certreq -keyalg EC -cn localhost -slot " + slot + " -label " + label + " " + options);
        run("import -file " + sign(file(slot + "/" + label + "_request.pem"), ""));
    }

    void configure(String settings) throws IOException {
        run("handover");
        Files.writeString(file("keybox.conf"), settings);
    }

    Path file(String name) {
        return home.resolve("keybox/default").resolve(name);
    }

    String mode(String name) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(file(name)));
    }

    X509Certificate certificate(String slotAndLabel) {
        return KeyFiles.certificates(file(slotAndLabel + "_certificate.pem")).get(0);
    }

    KeyReference reference(String written) {
        return KeyReferences.parse(written, file(""), KeyAccess.of(home, environment, false));
    }

    /** Runs a script in the node's folder; $BOX is the keybox. */
    String shell(String script) {
        Programs.require("openssl");
        ProcessBuilder builder = new ProcessBuilder("sh", "-ec", script).directory(folder.toFile());
        builder.environment().putAll(environment);
        builder.environment().put("BOX", file("").toString());
        builder.environment()
                .put(
                        "KEYTOOL",
                        Path.of(System.getProperty("java.home"), "bin/keytool")
                                + " -J-XX:TieredStopAtLevel=1 -J-Duser.language=en");
        Programs.Result result = Programs.run(builder, "");
        assertThat(result.exitCode()).as(result.output()).isZero();
        return result.output();
    }

    /** The contents of the keybox's slots. */
    Map<Path, String> files() {
        try (Stream<Path> all = Files.exists(home) ? Files.walk(home) : Stream.empty()) {
            Map<Path, String> found = new TreeMap<>();
            for (Path file : all.filter(Files::isRegularFile)
                    .filter(each -> !each.endsWith(".lock") && !each.endsWith("keybox.conf"))
                    .toList()) {
                found.put(
                        file,
                        Files.getPosixFilePermissions(file).size() + " "
                                + Secrets.text(Secrets.digest("SHA-256", Files.readAllBytes(file))));
            }
            return found;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
