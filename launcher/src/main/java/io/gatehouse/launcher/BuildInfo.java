package io.gatehouse.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.Properties;

/** What the build has noted about itself. A source tree without git has no {@code commit}. */
public record BuildInfo(String version, Optional<String> commit, String postgresVersion) {

    public static BuildInfo read() {
        try (InputStream in = requireNonNull(BuildInfo.class.getResourceAsStream("build.properties"))) {
            Properties noted = new Properties();
            noted.load(in);
            return new BuildInfo(
                    noted.getProperty("version", ""),
                    Optional.of(noted.getProperty("commit", "")).filter(commit -> !commit.isEmpty()),
                    noted.getProperty("postgres", ""));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
