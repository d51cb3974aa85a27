//! Writes the set-ups that nearly every method has, for methods that need no generics and no
//! conversions.
//!
//! The attribute can write all of this itself, and does for any other method. But cargo builds a
//! procedural macro without optimisation, and the compiler expands a `macro_rules!` several times
//! faster.

/// Takes the config, and for each method its index, its types, and the name and the doc of each
/// set-up. It is called where the generated code has imported `__m` and `__Send`.
#[doc(hidden)]
#[macro_export]
macro_rules! __usual_setups {
    ($config:ident $(
        $index:literal: fn($($arg:ident),*) $inputs:tt $predicate:tt
            -> $output:ty, $kind:expr, $failure:ident {
            $(noop $noop:ident $noop_doc:literal)?
            $(succeeds $succeeds:ident $succeeds_doc:literal)?
            $(
                returns $returns:ident $returns_doc:literal
                returns_seq $returns_seq:ident $returns_seq_doc:literal
            )?
            call $call:ident $call_doc:literal
            call_once $call_once:ident $call_once_doc:literal
            $(
                call_async($($async_arg:ident),*) $call_async:ident $call_async_doc:literal
                awaits $awaits:ident $awaits_doc:literal
            )?
            $(throws $throws:ident $throws_doc:literal)?
            $(panics $panics:ident $panics_doc:literal)?
            never $never:ident $never_doc:literal
            when $when:ident $when_doc:literal
            capture $capture:ident $capture_doc:literal
        }
    )*) => {
        impl $config {$(
            $(
                #[doc = $noop_doc]
                #[track_caller]
                pub fn $noop(&self) -> Self {
                    self.0.noop($index)
                }
            )?
            $(
                #[doc = $succeeds_doc]
                #[track_caller]
                pub fn $succeeds(&self) -> Self
                where
                    for<'__any> $output: __m::Noop,
                {
                    self.0.succeeds::<$output>($index)
                }
            )?
            $(
                #[doc = $returns_doc]
                #[track_caller]
                pub fn $returns(&self, value: $output) -> Self {
                    self.0.returns($index, $kind, value)
                }

                #[doc = $returns_seq_doc]
                #[track_caller]
                pub fn $returns_seq(&self, values: impl __m::IntoIterator<Item =
                    $output, IntoIter: __Send>) -> Self {
                    self.0.returns_seq($index, $kind, values)
                }
            )?

            #[doc = $call_doc]
            #[track_caller]
            pub fn $call(&self, closure: impl __Send + FnMut $inputs -> $output) -> Self {
                self.0.call::<dyn __m::Send + FnMut $inputs -> $output>($index, __m::boxed(closure))
            }

            #[doc = $call_once_doc]
            #[track_caller]
            pub fn $call_once(&self, closure: impl __Send + __m::FnOnce $inputs -> $output)
                -> Self {
                let closure = __m::call_once(closure);
                self.$call(move |$($arg),*| closure.take()($($arg),*)).0.single_use()
            }
            $(
                #[doc = $call_async_doc]
                #[track_caller]
                pub fn $call_async<__F: __m::Future<Output = $output> + __Send>(
                    &self,
                    mut closure: impl __Send + FnMut $inputs -> __F,
                ) -> Self {
                    self.0.call_async::<dyn __m::Send + FnMut $inputs -> __m::Task<$output>>(
                        $index,
                        __m::boxed(
                            move |$($async_arg),*| __m::Task::shared(closure($($async_arg),*))
                        ),
                    )
                }

                #[doc = $awaits_doc]
                #[track_caller]
                pub fn $awaits<__F: __m::Future + __Send>(&self, closure: impl __Send + FnMut()
                    -> __F) -> Self {
                    self.0.awaits($index, closure)
                }
            )?
            $(
                #[doc = $throws_doc]
                #[track_caller]
                pub fn $throws<__E>(&self, error: __E) -> Self
                where
                    $output: __m::Fallible<__E>,
                {
                    self.0.throws($index, $kind, error)
                }
            )?
            $(
                #[doc = $panics_doc]
                #[track_caller]
                pub fn $panics(&self, message: impl __m::Display) -> Self {
                    self.0.panics($index, &message)
                }
            )?

            #[doc = $never_doc]
            #[track_caller]
            pub fn $never(&self) -> Self {
                self.0.never($index)
            }

            #[doc = $when_doc]
            #[track_caller]
            pub fn $when(
                &self,
                closure: impl __Send + FnMut $predicate -> bool,
            ) -> __m::When<Self, __m::ValueReturn<$output>, __m::$failure, $index> {
                self.0.when::<dyn __m::Send + FnMut $predicate
                    -> bool, _>($kind, __m::boxed(closure))
            }

            #[doc = $capture_doc]
            #[track_caller]
            pub fn $capture<__T: __Send>(
                &self,
                capture: &__m::Capture<__T>,
                mut closure: impl __Send + FnMut $predicate -> __T,
            ) -> Self {
                let capture = self.0.feed(capture);
                self.0.capture::<dyn __m::Send + FnMut $predicate -> bool>(
                    $index,
                    __m::boxed(move |$($arg),*| capture.__store(closure($($arg),*))),
                )
            }
        )*}

        $(
            impl<__C: __Send + FnMut $inputs -> $output> __m::Calls<__C, $index> for $config {
                fn call(self, closure: __C) -> Self {
                    self.$call(closure)
                }
            }

            impl<__C: __Send + __m::FnOnce $inputs -> $output> __m::CallsOnce<__C, $index>
                for $config {
                fn call(self, closure: __C) -> Self {
                    self.$call_once(closure)
                }
            }
            $(
                impl<__F: __m::Future<Output =
                    $output> + __Send, __C: __Send + FnMut $inputs -> __F>
                    __m::CallsAsync<__C, $index> for $config
                {
                    fn call(self, closure: __C) -> Self {
                        self.$call_async(closure)
                    }
                }
            )?
        )*
    };
}
