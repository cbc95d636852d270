package io.gatehouse.admin.frame;

import jakarta.el.ELContext;
import jakarta.el.ELException;
import jakarta.el.ELResolver;
import jakarta.el.PropertyNotWritableException;
import java.lang.reflect.Method;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Lets pages read records as they read beans, which the expression language of Jakarta EE 10 does not. */
public final class RecordResolver extends ELResolver {

    private static Optional<Method> accessor(ELContext context, @Nullable Object base, @Nullable Object property) {
        if (!(base instanceof Record)) {
            return Optional.empty();
        }
        try {
            Method method = base.getClass().getMethod(String.valueOf(property));
            context.setPropertyResolved(base, property);
            return Optional.of(method);
        } catch (NoSuchMethodException e) {
            return Optional.empty();
        }
    }

    /** An absent optional value is null. */
    @Override
    public @Nullable Object getValue(ELContext context, Object base, Object property) {
        Optional<Method> method = accessor(context, base, property);
        try {
            Object value = method.isEmpty() ? null : method.get().invoke(base);
            return value instanceof Optional<?> optional ? optional.orElse(null) : value;
        } catch (ReflectiveOperationException e) {
            throw new ELException(e);
        }
    }

    @Override
    public @Nullable Class<?> getType(ELContext context, Object base, Object property) {
        return accessor(context, base, property).map(Method::getReturnType).orElse(null);
    }

    @Override
    public void setValue(ELContext context, Object base, Object property, Object value) {
        if (accessor(context, base, property).isPresent()) {
            throw new PropertyNotWritableException(String.valueOf(property));
        }
    }

    @Override
    public boolean isReadOnly(ELContext context, Object base, Object property) {
        return accessor(context, base, property).isPresent();
    }

    @Override
    public @Nullable Class<?> getCommonPropertyType(ELContext context, Object base) {
        return base instanceof Record ? String.class : null;
    }
}
