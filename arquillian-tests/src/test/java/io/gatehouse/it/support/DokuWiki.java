package io.gatehouse.it.support;

import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A real application on loopback. */
public final class DokuWiki {
    private static final Path DOKUWIKI = Path.of("/usr/share/dokuwiki");

    private DokuWiki() {}

    /** Debian's DokuWiki with settings and data of its own, and without its own login. */
    public static Daemon start(Path folder) throws IOException {
        Programs.requirePresent("dokuwiki", Files.isDirectory(DOKUWIKI));
        Path conf = Files.createDirectory(folder.resolve("conf"));
        for (String name : List.of(
                "attic",
                "cache",
                "index",
                "locks",
                "log",
                "media",
                "media_attic",
                "media_meta",
                "meta",
                "pages",
                "tmp")) {
            Files.createDirectories(folder.resolve("data").resolve(name));
        }
        Files.writeString(
                conf.resolve("local.php"),
                "<?php $conf['savedir'] = '" + folder.resolve("data")
                        + "'; $conf['useacl'] = 0; $conf['updatecheck'] = 0; $conf['dnslookups'] = 0;");
        Path prepend = Files.writeString(folder.resolve("prepend.php"), "<?php define('DOKU_CONF', '" + conf + "/');");
        int port = Programs.freePort();
        return Daemon.start(
                port,
                folder.resolve("php.log"),
                "php",
                "-d",
                "auto_prepend_file=" + prepend,
                "-d",
                "session.save_path=" + folder,
                "-S",
                "127.0.0.1:" + port,
                "-t",
                DOKUWIKI.toString());
    }
}
