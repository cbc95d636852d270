package io.gatehouse.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A SoftHSM token in a folder of its own. A process reads {@link #configuration} once, when it first loads the library. */
public record TestToken(Path folder) {
    public static final String LIBRARY = "/usr/lib/softhsm/libsofthsm2.so";
    public static final String LABEL = "test token";
    public static final String PIN = "4711-pin";

    public static TestToken create(Path folder) throws IOException {
        Programs.requirePresent("softhsm2-util", Files.exists(Path.of(LIBRARY)));
        TestToken token = new TestToken(folder.toAbsolutePath());
        Files.createDirectories(folder.resolve("tokens"));
        Files.writeString(token.configuration(), "directories.tokendir = " + token.folder.resolve("tokens") + "\n");
        Files.writeString(token.pinFile(), PIN + "\r\n");
        token.addToken(LABEL);
        return token;
    }

    public void addToken(String label) {
        run("softhsm2-util", "--init-token", "--free", "--label", label, "--pin", PIN, "--so-pin", "so-" + PIN);
    }

    public Path configuration() {
        return folder.resolve("softhsm2.conf");
    }

    public Path pinFile() {
        return folder.resolve("pin.txt");
    }

    /** For keybox.conf. */
    public String section(String slot) {
        return "[%s]\npkcs11_slot = %s\npkcs11_library = %s\nenv:SOFTHSM2_CONF = %s\n"
                .formatted(slot, LABEL, LIBRARY, configuration());
    }

    /** OpenSC's pkcs11-tool, logged in. */
    public String tool(String... arguments) {
        return run(
                "pkcs11-tool",
                Stream.concat(
                                Stream.of("--module", LIBRARY, "--token-label", LABEL, "--pin", PIN),
                                Stream.of(arguments))
                        .toArray(String[]::new));
    }

    public String run(String program, String... arguments) {
        ProcessBuilder builder = new ProcessBuilder(
                Stream.concat(Stream.of(Programs.require(program).toString()), Stream.of(arguments))
                        .toList());
        builder.environment().put("SOFTHSM2_CONF", configuration().toString());
        Programs.Result result = Programs.run(builder, "");
        if (result.exitCode() != 0) {
            throw new IllegalStateException(result.output());
        }
        return result.output();
    }
}
