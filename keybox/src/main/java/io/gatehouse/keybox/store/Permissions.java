package io.gatehouse.keybox.store;

import io.gatehouse.keybox.KeyboxException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.util.Optional;
import java.util.Set;

/** A file's mode, and its owner and group where they are not the writer's. */
record Permissions(int mode, Optional<String> owner, Optional<String> group) {
    static final Permissions PRIVATE = of(0600);

    static Permissions of(int mode) {
        return new Permissions(mode, Optional.empty(), Optional.empty());
    }

    static Permissions forUser(int mode, String user) {
        return new Permissions(mode, Optional.of(user), Optional.empty());
    }

    /**
     * The mode comes last, so that the file is never open to the wrong group. No link is followed: root may be
     * exporting a key into a folder whose owner can swap the file.
     */
    void applyTo(Path file) throws IOException {
        PosixFileAttributeView view =
                Files.getFileAttributeView(file, PosixFileAttributeView.class, LinkOption.NOFOLLOW_LINKS);
        UserPrincipalLookupService names = file.getFileSystem().getUserPrincipalLookupService();
        try {
            if (group.isPresent()) {
                view.setGroup(names.lookupPrincipalByGroupName(group.get()));
            }
            if (owner.isPresent()) {
                view.setOwner(names.lookupPrincipalByName(owner.get()));
            }
        } catch (UserPrincipalNotFoundException e) {
            throw new KeyboxException(
                    "This machine has no " + owner.map(name -> "user '" + name).orElse("group '" + group.orElse(""))
                            + "'.",
                    e);
        }
        Files.setAttribute(file, "unix:mode", mode, LinkOption.NOFOLLOW_LINKS);
    }

    /** Makes a new file that nobody else can open until it is whole and has these permissions. */
    void create(Path file, byte[] bytes) throws IOException {
        try (OutputStream out = Channels.newOutputStream(Files.newByteChannel(
                file,
                Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE, StandardOpenOption.SYNC),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"))))) {
            out.write(bytes);
        }
        applyTo(file);
    }
}
