package io.gatehouse.it.install;

import io.gatehouse.testing.Programs;
import java.nio.file.Path;

/** The archive that this build has made. */
final class Archive {
    private Archive() {}

    /** Makes the folder {@code gatehouse} there. */
    static void unpackInto(Path folder) {
        Programs.run("tar", "-xf", "../archive/target/gatehouse.tar", "-C", folder.toString());
    }
}
