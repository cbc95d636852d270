package io.gatehouse.launcher.release;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Lists what the types marked PublicApi offer, and the jar that each is in. */
final class JavaInterfaces {
    /** A module's jar, or its classes while the build has made none. */
    private static final Pattern MODULE =
            Pattern.compile(".*/gatehouse-([a-z-]+)-\\d[^/]*\\.jar|.*/([a-z-]+)/target/classes");
    /** The mark is in the class file, but not visible at run time. */
    private static final String MARK = "Lio/gatehouse/tokens/PublicApi;";

    private final SortedSet<String> lines = new TreeSet<>();

    private JavaInterfaces() {}

    static SortedSet<String> list() throws IOException, ReflectiveOperationException {
        JavaInterfaces found = new JavaInterfaces();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            Matcher module = MODULE.matcher(entry);
            if (module.matches() && module.group(1) != null) {
                try (FileSystem jar = FileSystems.newFileSystem(Path.of(entry))) {
                    found.search(jar.getPath("/"), module.group(1));
                }
            } else if (module.matches()) {
                found.search(Path.of(entry), module.group(2));
            }
        }
        return found.lines;
    }

    private void search(Path root, String module) throws IOException, ReflectiveOperationException {
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file :
                    files.filter(any -> any.toString().endsWith(".class")).toList()) {
                if (Files.readString(file, ISO_8859_1).contains(MARK)) {
                    String name = root.relativize(file).toString().replace(".class", "");
                    describe(
                            Class.forName(
                                    name.replace('/', '.'), false, getClass().getClassLoader()),
                            module);
                }
            }
        }
    }

    private void describe(Class<?> type, String module) throws ReflectiveOperationException {
        if (!Modifier.isPublic(type.getModifiers())) {
            return;
        }
        String owner = type.getName() + Released.SEPARATOR;
        lines.add(owner + (type.isInterface() ? "interface" : "class") + " in the jar gatehouse-" + module);
        if (!Modifier.isFinal(type.getModifiers()) && !type.isSealed()) {
            lines.add(owner + "may be extended");
        }
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .filter(parent -> !parent.equals(Object.class))
                .forEach(parent -> lines.add(owner + "is a " + parent.getTypeName()));
        Stream.concat(Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
                .filter(JavaInterfaces::isOffered)
                .forEach(member -> {
                    lines.add(owner + signature(member));
                    if (Modifier.isAbstract(member.getModifiers()) && !type.isSealed()) {
                        lines.add(owner + Released.DEMAND + signature(member));
                    }
                });
        for (Field field : type.getDeclaredFields()) {
            if (isOffered(field)) {
                // Callers have a constant's value compiled in.
                boolean constant = Modifier.isStatic(field.getModifiers())
                        && (field.getType().isPrimitive() || field.getType().equals(String.class));
                lines.add(owner + modifiers(field) + field.getGenericType().getTypeName() + " " + field.getName()
                        + (constant ? " = " + field.get(null) : ""));
            }
        }
        for (Class<?> nested : type.getDeclaredClasses()) {
            describe(nested, module);
        }
    }

    private static boolean isOffered(Member member) {
        return !member.isSynthetic() && (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
    }

    private static String modifiers(Member member) {
        return Modifier.isStatic(member.getModifiers()) ? "static " : "";
    }

    private static String signature(Executable member) {
        String start = member instanceof Method method
                ? modifiers(method) + method.getGenericReturnType().getTypeName() + " " + method.getName()
                : "new";
        Type[] thrown = member.getGenericExceptionTypes();
        return start + "(" + names(member.getGenericParameterTypes()) + (member.isVarArgs() ? "..." : "") + ")"
                + (thrown.length == 0 ? "" : " throws " + names(thrown));
    }

    private static String names(Type[] types) {
        return Arrays.stream(types).map(Type::getTypeName).collect(Collectors.joining(", "));
    }
}
